package postgres

import (
	"cmp"
	"slices"
	"time"

	"github.com/legacylock/legacylock/internal/link"
	"github.com/legacylock/legacylock/internal/lock"
)

// entryColumns is what readEntry reads from the view of entries.
const entryColumns = `resource, label, task, terminal, program, host, pid, owner, mode, ticket, ref, id, since`

func readEntry(r *link.Row) lock.Entry {
	e := lock.Entry{Resource: readResource(r), Party: readParty(r)}
	e.Claim = lock.Claim{
		Task: e.Party.Task, Terminal: e.Party.Terminal,
		Owner: lock.OwnerID(r.Int()), Mode: lock.Mode(r.Int()), Ticket: uint64(r.Int()), Ref: lock.Ref(r.Int()),
	}
	e.KeepID, e.Since = r.Text(), time.Unix(r.Int(), 0)
	return e
}

// snapshot is some queues as they all were at one moment.
type snapshot struct {
	queues    map[resourceKey]*queue
	waiting   map[lock.TaskID]*queue
	parties   map[lock.TaskID]lock.Party
	terminals map[lock.Terminal][]lock.TaskID
}

type resourceKey struct {
	kind lock.Kind
	name string
}

type queue struct {
	resource lock.Resource
	lock.Queue
}

var _ lock.Waits = (*snapshot)(nil)

// readSnapshot runs a query of entries. One with no resource only says that a task is on a terminal.
func readSnapshot(query func(string, func(*link.Row), ...link.Arg) error, sql string, args ...link.Arg) (*snapshot, error) {
	s := &snapshot{map[resourceKey]*queue{}, map[lock.TaskID]*queue{}, map[lock.TaskID]lock.Party{}, map[lock.Terminal][]lock.TaskID{}}
	err := query(sql, func(r *link.Row) { s.add(readEntry(r)) }, args...)
	for _, q := range s.queues {
		slices.SortFunc(q.Waiters, func(a, b lock.Claim) int { return cmp.Compare(a.Ticket, b.Ticket) })
	}
	return s, err
}

func (s *snapshot) add(e lock.Entry) {
	if e.Resource.Name == nil {
		s.terminals[e.Party.Terminal] = append(s.terminals[e.Party.Terminal], e.Party.Task)
		return
	}
	key := resourceKey{e.Resource.Kind, string(e.Resource.Name)}
	q := s.queues[key]
	if q == nil {
		q = &queue{resource: e.Resource}
		s.queues[key] = q
	}
	q.resource.Label = cmp.Or(q.resource.Label, e.Resource.Label)
	q.Add(e.Claim)
	if s.parties[e.Party.Task] = e.Party; e.Claim.Waiting() {
		s.waiting[e.Party.Task] = q
	}
}

func (s *snapshot) QueueOf(task lock.TaskID) (lock.Resource, *lock.Queue) {
	if q := s.waiting[task]; q != nil {
		return q.resource, &q.Queue
	}
	return lock.Resource{}, nil
}

func (s *snapshot) TasksOf(terminal lock.Terminal) []lock.TaskID { return s.terminals[terminal] }

// Alive holds of every task in a snapshot, since the server leaves out the dead.
func (s *snapshot) Alive(lock.TaskID) bool { return true }

func (s *snapshot) partyOf(claim *lock.Claim) lock.Party {
	if claim.Task == 0 {
		return lock.Party{Terminal: claim.Terminal}
	}
	return s.parties[claim.Task]
}

// findDeadlock returns the waits of a cycle if the task is its victim.
func (t *session) findDeadlock() (cycle []lock.Wait, _ error) {
	// Life is not part of a statement's snapshot. A terminal's task that ended after
	// that may have freed the terminal's lock first, so only those dead before it are left out.
	var dead []lock.TaskID
	err := t.conn.Query(`select id from tasks where terminal <> 0 and not alive(id)`, func(r *link.Row) { dead = append(dead, lock.TaskID(r.Int())) })
	if err != nil {
		return nil, err
	}
	s, err := readSnapshot(t.conn.Query, `
		select `+entryColumns+` from entries where hash = any (array(select hash from waits)) and live
		union all
		select null, null, id, terminal, null, null, null, null, null, null, null, null, null from tasks where terminal <> 0 and id <> all ($1)`,
		link.Bigs(dead))
	if err != nil {
		return nil, err
	}
	for _, edge := range lock.FindDeadlock(s, t.id) {
		cycle = append(cycle, lock.Wait{
			Waiter: s.partyOf(&edge.Waiter), Resource: edge.Resource, Blocker: s.partyOf(&edge.Blocker), Queued: edge.Blocker.Waiting(),
		})
	}
	return cycle, nil
}
