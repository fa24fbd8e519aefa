package postgres

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/legacylock/legacylock/internal/link"
	"github.com/legacylock/legacylock/internal/lock"
)

// session is a task.
type session struct {
	space   *Space
	conn    *link.Conn // nil once the task has ended
	id      lock.TaskID
	profile lock.Profile
	waited  time.Duration
	// refs is what the task holds. The server has no index by task, which every lock would pay for.
	refs      map[lock.Ref]struct{}
	serial    uint32
	heartbeat *heartbeat
	args      []link.Arg // used again by each exchange
}

var errEnded = fmt.Errorf("%w: it has ended", lock.ErrLost)

func (t *session) ID() lock.TaskID       { return t.id }
func (t *session) Waited() time.Duration { return t.waited }

// Conn is how a store's statements reach the server: in the session that holds
// the task's locks, so that they fail once those are gone.
func (t *session) Conn() (*link.Conn, error) {
	if t.conn == nil {
		return nil, errEnded
	}
	return t.conn, nil
}

func (t *session) Lost() error {
	if t.conn == nil {
		return errEnded
	}
	return t.conn.Lost()
}

func (t *session) withTask(args []link.Arg) []link.Arg {
	t.args = append(append(t.args[:0], link.Big(t.id)), args...)
	return t.args
}

// ask runs a statement whose first parameter is the task. If the server refuses
// it, the task holds what it held before.
func (t *session) ask(sql string, visit func(*link.Row), args ...link.Arg) error {
	if t.conn == nil {
		return errEnded
	}
	return t.conn.Query(sql, visit, t.withTask(args)...)
}

// call is ask for a function that returns one value.
func (t *session) call(function string, visit func(*link.Row), args ...link.Arg) error {
	if t.conn == nil {
		return errEnded
	}
	return t.conn.Call(function, visit, t.withTask(args)...)
}

// insist is given the outcome of letting go of something. After a failure it ends
// the session, or the server would keep a claim that nobody remembers.
func (t *session) insist(err error) error {
	if link.Code(err) != "" {
		return t.conn.Abandon(err)
	}
	return err
}

func (t *session) newRef(hash uint32) lock.Ref {
	for {
		t.serial++
		ref := refFor(hash, t.serial)
		if _, taken := t.refs[ref]; !taken {
			return ref
		}
	}
}

func (t *session) Acquire(request *lock.Request) (lock.Ref, error) {
	ref := t.newRef(request.Hash)
	for {
		var answer answer
		err := t.call("acquire", answer.read,
			link.Big(t.profile.Terminal), link.Int(request.Owner), link.Big(ref), link.Big(request.Replaces), link.Int(request.Hash),
			nameArg(&request.Resource), labelArg(&request.Resource), link.Int(request.Mode), link.Int(request.Activity), link.Bool(request.Wait))
		switch {
		case err != nil || answer.state == held:
		case answer.state == waiting:
			err = t.await(request, ref, answer)
		case answer.expired:
			if err = t.expire(answer.blocker.Terminal); err == nil {
				continue
			}
		default:
			err = t.refusal(lock.ErrBusy, request, answer)
		}
		if err != nil {
			return 0, err
		}
		delete(t.refs, request.Replaces)
		t.refs[ref] = struct{}{}
		return ref, nil
	}
}

func (t *session) Release(ref lock.Ref) error {
	delete(t.refs, ref)
	return t.insist(t.call("release", nil, link.Big(ref), link.Int(uint32(ref>>32))))
}

func (t *session) ReleaseMany(refs []lock.Ref) error {
	if len(refs) == 1 {
		return t.Release(refs[0])
	}
	for _, ref := range refs {
		delete(t.refs, ref)
	}
	return t.insist(t.ask(`select release_many($1, $2)`, nil, link.Bigs(refs)))
}

func (t *session) Lower(ref lock.Ref, mode lock.Mode) error {
	return t.insist(t.ask(`select lower_lock($1, $2, $3)`, nil, link.Big(ref), link.Int(mode)))
}

func (t *session) Mark(ref lock.Ref, activity lock.Activity) error {
	return t.ask(`select mark($1, $2, $3)`, nil, link.Big(ref), link.Int(activity))
}

// endBatch bounds the locks that one statement frees, and so how long it has their latches.
const endBatch = 4096

func (t *session) End() (err error) {
	if t.conn == nil {
		return nil
	}
	t.heartbeat.stop()
	refs := slices.Collect(maps.Keys(t.refs))
	for ; len(refs) > endBatch && err == nil; refs = refs[endBatch:] {
		err = t.ReleaseMany(refs[:endBatch])
	}
	if err == nil {
		err = t.insist(t.ask(`select end_task($1, $2)`, nil, link.Bigs(refs)))
	}
	// Only once the end has committed, or a sweep would count the task among the dead.
	if err == nil {
		err = t.insist(t.ask(`select pg_advisory_unlock(life($1))`, nil))
	}
	t.space.server.Give(t.conn)
	t.conn, t.refs = nil, nil
	return err
}
