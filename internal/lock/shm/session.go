package shm

import (
	"errors"
	"math"
	"os"
	"time"

	"github.com/legacylock/legacylock/internal/lock"
)

// session is a task. Its cells come from slabs of its own, so taking one needs
// no latch, and its free list, which is in this struct, dies with it.
type session struct {
	worker
	holder    holder
	slot      *slot
	id        lock.TaskID
	profile   lock.Profile
	pool      pool
	waited    time.Duration
	heartbeat *time.Timer // guarded by Space.mu
}

// idleCells is how many free cells a task that holds nothing may keep.
const idleCells = 64 * slabCells

// Begin starts a task.
func (s *Space) Begin(profile lock.Profile) (lock.Session, error) {
	t := &session{worker: worker{Space: s}, profile: profile}
	t.profile.Terminal = 0
	if err := t.begin(); err != nil {
		return nil, err
	}
	if err := t.SetTerminal(profile.Terminal); err != nil {
		return nil, errors.Join(err, t.End())
	}
	return t, nil
}

func (t *session) begin() (err error) {
	defer t.guard(&err)
	t.patrol()
	t.holder = t.claimSlot()
	t.slot = t.slotOf(t.holder)
	add64(&t.slot.generation, 1)
	t.id = t.slot.taskID(t.holder)
	put(&t.slot.pid, uint32(os.Getpid()))
	clear(t.slot.program[copy(t.slot.program[:], t.profile.Program):])
	return nil
}

func (t *session) ID() lock.TaskID       { return t.id }
func (t *session) Lost() error           { return nil }
func (t *session) Waited() time.Duration { return t.waited }

func (t *session) End() (err error) {
	defer t.guard(&err)
	t.stopHeartbeat()
	// This one store frees every lock. The sweep only tidies up and wakes.
	publish64(&t.slot.life, ended.by(t.self))
	t.sweep(t.holder, briefly)
	return nil
}

func (t *session) acquireGuarded(request *lock.Request) (_ lock.Ref, err error) {
	defer t.guard(&err)
	r, err := t.acquire(request)
	if err != nil {
		return 0, err
	}
	if request.Replaces != 0 {
		t.release(ref(request.Replaces))
	}
	put(&t.slot.grants, t.slot.grants+1)
	return lock.Ref(r), nil
}

func (t *session) acquire(request *lock.Request) (ref, error) {
	if need := cellsFor(&request.Resource); int(t.pool.spare) < need {
		must(t.withRoom(func() error { return t.fill(&t.pool, t.holder, need) }))
	}
	r, c := t.newClaim(&t.pool, t.holder, uint64(request.Owner), request)
	limit := briefly
	if request.Wait {
		limit = max(limit, t.profile.WaitLimit)
	}
	for visited := lock.Ref(0); t.tryLatch(request.Hash, limit); {
		if !t.crowded(request.Hash) {
			t.link(r, c, phaseHeld)
			t.unlatch()
			return r, nil
		}
		blocker := t.firstBlocker(request)
		switch {
		case blocker == nil:
			t.markMonitors(request.Activity)
			t.link(r, c, phaseHeld)
			t.unlatch()
			return r, nil
		case request.Wait:
			return r, t.await(request, r, t.enqueue(r, c))
		}
		busy, claim := t.refusal(lock.ErrBusy, request, blocker), *blocker
		t.unlatch()
		// Someone else may have cleared a terminal's claim just before the visit, so
		// that one stands only if it is still there afterwards.
		if claim.Ref == visited && claim.Task == 0 || t.stands(&claim) && claim.Task != 0 {
			t.give(&t.pool, r)
			return 0, busy
		}
		visited = claim.Ref
	}
	t.give(&t.pool, r)
	return 0, t.stalledRefusal(request)
}

// withRoom runs fill, and if the table is full runs it again after clearing
// what the dead have left.
func (t *session) withRoom(fill func() error) error {
	if err := fill(); !errors.Is(err, lock.ErrNoStorage) {
		return err
	}
	t.reclaim()
	return fill()
}

// firstBlocker settles the resource's queue, puts the request at the end of
// this worker's copy of it, and returns what is in its way, if anything.
func (t *session) firstBlocker(request *lock.Request) *lock.Claim {
	t.settle(request.Hash, request.Resource.Kind, request.Resource.Name)
	t.queue.Add(lock.Claim{Task: t.id, Terminal: t.profile.Terminal, Owner: request.Owner, Mode: request.Mode, Ticket: math.MaxUint64})
	return t.queue.FirstBlocker(len(t.queue.Waiters) - 1)
}

// stands reports whether a blocker is still to be reckoned with. If its task is
// dead, or its terminal has timed out, it is cleared.
func (t *session) stands(blocker *lock.Claim) bool {
	if blocker.Task != 0 {
		return t.Alive(blocker.Task)
	}
	return !t.tidyTerminal(blocker.Terminal)
}

func (t *session) refusal(cause error, request *lock.Request, blocker *lock.Claim) *lock.Refusal {
	wait := lock.Wait{Waiter: t.partyOf(&lock.Claim{Task: t.id, Terminal: t.profile.Terminal}), Resource: request.Resource.Clone()}
	if blocker != nil {
		wait.Blocker, wait.Queued = t.partyOf(blocker), blocker.Waiting()
	}
	return &lock.Refusal{Cause: cause, Waits: []lock.Wait{wait}}
}

func (t *session) stalledRefusal(request *lock.Request) error {
	refusal := t.refusal(lock.ErrBusy, request, nil)
	if refusal.Note = stalledNote; request.Wait {
		refusal.Cause = lock.ErrWaitLimit
	}
	return refusal
}

func (t *session) releaseGuarded(r lock.Ref) error { return t.ReleaseMany([]lock.Ref{r}) }

func (t *session) ReleaseMany(refs []lock.Ref) (err error) {
	defer t.guard(&err)
	for _, r := range refs {
		t.release(ref(r))
	}
	if t.pool.used == 0 && t.pool.spare > idleCells {
		t.pool = pool{}
		t.freeSlabs(t.slabsOf(t.holder))
	}
	return nil
}

func (t *session) release(r ref) {
	c := t.at(r)
	if t.tryLatch(c.hash, briefly) {
		t.unlink(r, c)
		t.unlatch()
		t.give(&t.pool, r)
		return
	}
	// The cell stays linked until the task is swept, but counts for nothing.
	publish32(&c.state, uint32(c.loadState().withPhase(phaseGone)))
}

func (t *session) Lower(r lock.Ref, mode lock.Mode) (err error) {
	defer t.guard(&err)
	c := t.at(ref(r))
	publish32(&c.state, uint32(c.loadState().withMode(mode)))
	// Without the latch, the waiters find out when they next look.
	if t.tryLatch(c.hash, briefly) {
		t.settleAfter(ref(r), c)
		t.unlatch()
	}
	return nil
}

func (t *session) Mark(r lock.Ref, activity lock.Activity) (err error) {
	defer t.guard(&err)
	t.mark(t.at(ref(r)), activity)
	return nil
}

func (t *session) mark(c *cell, activity lock.Activity) {
	t.latch(c.hash)
	t.settleAfter(ref(math.MaxUint32), c)
	t.markMonitors(activity)
	t.unlatch()
}
