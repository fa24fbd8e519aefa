package backend

import (
	"github.com/legacylock/legacylock/internal/lock"
	"github.com/legacylock/legacylock/internal/record"
	"github.com/legacylock/legacylock/internal/record/postgres"
	"github.com/legacylock/legacylock/internal/record/sqlite"
)

// Files returns the KSAM files as one task uses them. A store on a server writes
// through the task's session, so that a task that lost its locks cannot write.
func (b *Backend) Files(session lock.Session) record.Store {
	if b.server != nil {
		return postgres.NewFiles(session.(postgres.Task))
	}
	return sqlite.NewFiles(b.Locks.ID(), b.sqliteOptions())
}

func (b *Backend) sqliteOptions() sqlite.Options {
	return sqlite.Options{SyncFull: b.Settings.SyncFull, WaitLimit: b.Settings.WaitLimit}
}
