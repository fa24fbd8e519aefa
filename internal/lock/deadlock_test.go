package lock

import (
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

// world is a whole space that stands still.
type world struct {
	queues    []*Queue
	terminals map[TaskID]Terminal // of every task
	dead      TaskID
	// onRead, if set, runs before each QueueOf.
	onRead func()
}

func (w *world) QueueOf(task TaskID) (Resource, *Queue) {
	if w.onRead != nil {
		w.onRead()
	}
	for n, q := range w.queues {
		if q.Position(task) >= 0 {
			return Resource{Name: []byte{byte(n)}}, &Queue{slices.Clone(q.Held), slices.Clone(q.Waiters)}
		}
	}
	return Resource{}, nil
}

func (w *world) TasksOf(terminal Terminal) (tasks []TaskID) {
	for task, on := range w.terminals {
		if on == terminal {
			tasks = append(tasks, task)
		}
	}
	return tasks
}

func (w *world) Alive(task TaskID) bool { return task != w.dead }

func (w *world) waits(task TaskID) bool {
	return slices.ContainsFunc(w.queues, func(q *Queue) bool { return q.Position(task) >= 0 })
}

func (w *world) withdraw(task TaskID) {
	for _, q := range w.queues {
		q.Waiters = slices.DeleteFunc(q.Waiters, func(c Claim) bool { return c.Task == task })
		q.Grant()
	}
}

// deadlocked is the plain model: let everyone who can go on finish, and see who
// is left. A terminal lets go if it has no task or one of them can go on.
func (w *world) deadlocked() bool {
	finished := map[TaskID]bool{}
	letsGo := func(c *Claim) bool {
		if c.Task != 0 {
			return finished[c.Task]
		}
		tasks := w.TasksOf(c.Terminal)
		return len(tasks) == 0 || slices.ContainsFunc(tasks, func(t TaskID) bool { return finished[t] })
	}
	for range w.terminals {
		for task := range w.terminals {
			free := true
			if _, q := w.QueueOf(task); q != nil {
				for blocker := range q.Blockers(q.Position(task)) {
					free = free && letsGo(blocker)
				}
			}
			if free {
				finished[task] = true
			}
		}
	}
	return len(finished) < len(w.terminals)
}

func (w *world) victims() (victims []TaskID) {
	for task := range w.terminals {
		if FindDeadlock(w, task) != nil {
			victims = append(victims, task)
		}
	}
	return victims
}

func randomWorld(random *rand.Rand) *world {
	w := &world{terminals: map[TaskID]Terminal{}}
	for task := range TaskID(2 + random.IntN(6)) {
		w.terminals[task+1] = Terminal(random.IntN(4))
	}
	for range 1 + random.IntN(5) {
		q := new(Queue)
		if random.IntN(3) == 0 {
			q.Add(Claim{Terminal: Terminal(1 + random.IntN(3)), Mode: modes[2+2*random.IntN(2)]})
		}
		w.queues = append(w.queues, q)
	}
	return w
}

// request has a random task that is not waiting ask for a random lock.
func (w *world) request(random *rand.Rand, ticket uint64) (task TaskID, asked bool) {
	if task = TaskID(1 + random.IntN(len(w.terminals))); w.waits(task) {
		return task, false
	}
	q := w.queues[random.IntN(len(w.queues))]
	q.Add(Claim{Task: task, Terminal: w.terminals[task], Owner: OwnerID(random.IntN(8) / 7), Mode: modes[random.IntN(5)], Ticket: ticket})
	q.Grant()
	return task, true
}

func worlds() uint64 {
	if os.Getenv("TORTURE") != "" {
		return 200_000
	}
	return 1500
}

func TestEachDeadlockIsFoundAndNoneInvented(t *testing.T) {
	found := uint64(0)
	for seed := range worlds() {
		random := rand.New(rand.NewPCG(seed, 1))
		w := randomWorld(random)
		for ticket := range uint64(25) {
			task, asked := w.request(random, ticket+1)
			if !asked {
				continue
			}
			if !w.deadlocked() {
				require.Empty(t, w.victims(), "seed %d", seed)
				continue
			}
			found++
			require.Equal(t, []TaskID{task}, w.victims(), "seed %d: the request that closes the cycle is the one victim", seed)
			requireCycle(t, w, task, FindDeadlock(w, task))
			w.withdraw(task)
		}
	}
	require.Greater(t, found, worlds(), "the random worlds must hold deadlocks")
}

func requireCycle(t *testing.T, w *world, victim TaskID, cycle []Edge) {
	require.Equal(t, victim, cycle[0].Waiter.Task)
	for n, edge := range cycle {
		next := cycle[(n+1)%len(cycle)].Waiter
		require.True(t, edge.Blocker.Task == next.Task || edge.Blocker.Task == 0 && edge.Blocker.Terminal == next.Terminal)
		q := w.queues[edge.Resource.Name[0]]
		require.Contains(t, slices.Collect(q.Blockers(q.Position(edge.Waiter.Task))), &edge.Blocker)
	}
}

// When many requests arrive before anyone searches, the victims that they pick
// must end every deadlock.
func TestSimultaneousSearchesEndEveryDeadlock(t *testing.T) {
	for seed := range worlds() {
		random := rand.New(rand.NewPCG(seed, 2))
		w := randomWorld(random)
		for ticket := range uint64(20) {
			w.request(random, ticket+1)
		}
		for w.deadlocked() {
			victims := w.victims()
			require.NotEmpty(t, victims, "seed %d", seed)
			for _, victim := range victims {
				w.withdraw(victim)
			}
		}
		require.Empty(t, w.victims(), "seed %d", seed)
	}
}

func twoWayDeadlock() *world {
	return &world{terminals: map[TaskID]Terminal{1: 0, 2: 0, 3: 0}, queues: []*Queue{
		{Held: []Claim{{Task: 1, Mode: Exclusive}}, Waiters: []Claim{{Task: 2, Mode: Exclusive, Ticket: 1}}},
		{Held: []Claim{{Task: 2, Mode: Shared}}, Waiters: []Claim{{Task: 1, Mode: Exclusive, Ticket: 2}}},
	}}
}

func TestALaterCycleThroughAVictimIsNotASecondDeadlock(t *testing.T) {
	w := twoWayDeadlock()
	// Task 3 also blocks task 1, and then waits for it.
	w.queues[1].Add(Claim{Task: 3, Mode: Shared})
	w.queues[0].Add(Claim{Task: 3, Mode: Exclusive, Ticket: 3})
	require.Equal(t, []TaskID{1}, w.victims())
}

func TestACycleThroughTheDeadIsNone(t *testing.T) {
	w := twoWayDeadlock()
	w.dead = 2
	require.Nil(t, FindDeadlock(w, 1))
}

func TestACycleThatEndsDuringTheSearchIsNone(t *testing.T) {
	reads := 0
	w := twoWayDeadlock()
	w.onRead = func() { reads++ }
	require.NotNil(t, FindDeadlock(w, 1))
	// Up to the last reading of each of its two waits.
	for at := range reads - 1 {
		w, n := twoWayDeadlock(), 0
		w.onRead = func() {
			if n++; n > at {
				w.withdraw(2)
			}
		}
		require.Nil(t, FindDeadlock(w, 1), "task 2 gave up before reading %d", at)
	}
}
