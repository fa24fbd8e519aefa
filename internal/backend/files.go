package backend

import (
	"github.com/legacylock/legacylock/internal/lock"
	"github.com/legacylock/legacylock/internal/record"
	"github.com/legacylock/legacylock/internal/record/sqlite"
)

// Files returns the KSAM files as one task uses them. A store on a server writes
// through the task's session, so that a task that lost its locks cannot write.
func (b *Backend) Files(lock.Session) record.Store {
	return sqlite.NewFiles(b.Locks.ID(), sqlite.Options{SyncFull: b.Settings.SyncFull, WaitLimit: b.Settings.WaitLimit})
}
