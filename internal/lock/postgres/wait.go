package postgres

import (
	"time"

	"github.com/legacylock/legacylock/internal/link"
	"github.com/legacylock/legacylock/internal/lock"
)

// The server wakes a waiter that is granted or cancelled. Nothing announces a
// death or the end of a terminal's time, so a waiter also looks at its queue,
// often at first and then seldom. Between looks, the one at the front asks after
// its blocker.
const (
	firstLook    = 50 * time.Millisecond
	lookInterval = 2 * time.Second
	askInterval  = 250 * time.Millisecond
	// searchInterval is the least time between searches for a deadlock.
	searchInterval = time.Second
)

// state is how a request stands. The numbers are those of requests.sql.
type state int

const (
	held state = iota
	waiting
	refused
	cancelled
)

// reason is why a task gives up a wait. The numbers are those of requests.sql.
type reason int

const (
	stay reason = iota
	limitPassed
	deadlocked
)

// answer is how a request stands, and what is first in its way.
type answer struct {
	state   state
	suspect bool // there may be a deadlock
	expired bool // the blocker is a terminal whose time has run out
	front   bool // nobody waits ahead
	queued  bool
	blocker lock.Party
}

func (a *answer) read(r *link.Row) {
	fields := r.Record()
	*a = answer{state(fields.Int()), fields.Bool(), fields.Bool(), fields.Bool(), fields.Bool(), readParty(&fields)}
}

func readParty(r *link.Row) lock.Party {
	return lock.Party{Task: lock.TaskID(r.Int()), Terminal: lock.Terminal(r.Int()), Program: r.Text(), Host: r.Text(), Process: int(r.Int())}
}

// await returns when the queued request is held or has been withdrawn.
func (t *session) await(request *lock.Request, ref lock.Ref, now answer) (err error) {
	start := time.Now()
	defer func() { t.waited += time.Since(start) }()
	var nextSearch time.Duration
	var cycle []lock.Wait
	for now.state == waiting {
		waited, why := time.Since(start), stay
		if now.suspect && waited >= nextSearch {
			nextSearch = waited + searchInterval
			cycle, err = t.findDeadlock()
		}
		switch {
		case err != nil:
		case cycle != nil:
			why = deadlocked
		case now.expired:
			err = t.expire(now.blocker.Terminal)
		case waited >= t.profile.WaitLimit:
			why = limitPassed
		default:
			err = t.sleep(now, min(max(waited, firstLook), lookInterval, t.profile.WaitLimit-waited))
		}
		if err == nil {
			err = t.call("look", now.read, link.Big(ref), link.Big(request.Replaces), link.Int(why), link.Big(time.Since(start)))
		}
		if err != nil {
			// A wait that nobody attends to would be granted, and then held for ever.
			return t.conn.Abandon(err)
		}
	}
	switch {
	case now.state == held:
		return nil
	case now.state == refused && cycle != nil:
		return &lock.Refusal{Cause: lock.ErrDeadlock, Waits: cycle}
	}
	refusal := t.refusal(lock.ErrWaitLimit, request, now)
	if now.state == cancelled {
		refusal.Note = lock.CancelledNote
	}
	return refusal
}

// sleep returns when the wait needs another look, which is within limit.
func (t *session) sleep(now answer, limit time.Duration) error {
	nap := limit
	if now.front {
		nap = askInterval
	}
	// The heartbeat needs the connection too.
	if t.heartbeat != nil {
		nap = min(nap, t.heartbeat.beat)
	}
	for end := time.Now().Add(limit); ; {
		stirred, err := t.conn.Sleep(min(nap, time.Until(end)))
		if stirred || err != nil || time.Until(end) <= 0 {
			return err
		}
		if now.front {
			err = t.conn.Call("is_gone", func(r *link.Row) { stirred = r.Bool() }, link.Big(now.blocker.Task), link.Big(now.blocker.Terminal))
		}
		if stirred || err != nil {
			return err
		}
	}
}

func (t *session) refusal(cause error, request *lock.Request, now answer) *lock.Refusal {
	self := lock.Party{Task: t.id, Terminal: t.profile.Terminal, Program: t.profile.Program, Host: t.space.host, Process: t.space.pid}
	return &lock.Refusal{Cause: cause, Waits: []lock.Wait{{Waiter: self, Resource: request.Resource.Clone(), Blocker: now.blocker, Queued: now.queued}}}
}
