package resource

import "github.com/legacylock/legacylock/internal/lock"

func describeDatabase(r *lock.Resource) string { return describeRaw(r) }
