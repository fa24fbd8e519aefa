package backend

import (
	"github.com/legacylock/legacylock/internal/lock"
	"github.com/legacylock/legacylock/internal/record"
	"github.com/legacylock/legacylock/internal/record/postgres"
	"github.com/legacylock/legacylock/internal/record/sqlite"
)

// Queues opens the space's temporary storage for the task that has this session.
// The task closes it before the session ends.
func (b *Backend) Queues(session lock.Session) (record.Queues, error) {
	if b.server != nil {
		return postgres.NewQueues(session.(postgres.Task)), nil
	}
	return sqlite.OpenQueues(b.Settings.Dir, b.sqliteOptions())
}
