package resource

import "github.com/legacylock/legacylock/internal/lock"

func describeKSAM(r *lock.Resource) string { return describeRaw(r) }
