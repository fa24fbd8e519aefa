package resource

import "github.com/legacylock/legacylock/internal/lock"

func describeDLI(r *lock.Resource) string { return describeRaw(r) }
