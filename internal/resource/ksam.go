package resource

import (
	"fmt"

	"github.com/legacylock/legacylock/internal/lock"
)

// A KSAM resource's name is the file's identity in its store, and its label is
// the file's short name.
func describeKSAM(r *lock.Resource) string {
	file := r.Label
	if file == "" {
		file = fmt.Sprintf("%q", r.Name)
	}
	switch r.Kind {
	case KSAMOpen:
		return "KSAM file " + file
	case KSAMLock:
		return "KSAM lock " + file
	default:
		return describeRaw(r)
	}
}
