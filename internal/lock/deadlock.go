package lock

import (
	"maps"
	"slices"
	"sort"
)

// Waits is what a deadlock search reads. Each answer must be true at some
// moment of the call; answers need not agree with each other.
type Waits interface {
	// QueueOf returns the resource that task waits for and its queue, both the
	// caller's to keep. The queue is nil if the task does not wait.
	QueueOf(task TaskID) (Resource, *Queue)
	// TasksOf returns the tasks that run on a terminal.
	TasksOf(terminal Terminal) []TaskID
	// Alive reports whether the task still runs. If not, later answers leave it out.
	Alive(task TaskID) bool
}

// Edge is one wait of a deadlock.
type Edge struct {
	Waiter   Claim
	Resource Resource
	Blocker  Claim
}

// FindDeadlock returns a cycle, starting with task's own wait, if task is the
// victim of a deadlock (rules 6 to 8). Otherwise it returns nil.
func FindDeadlock(waits Waits, task TaskID) []Edge {
	// A graph that changes under two readings is busy, and the next search will
	// see it again. A few tries make that delay rare.
	const tries = 3
	for range tries {
		first := readGraph(waits, task)
		if first == nil || first.verdict(task) == nil {
			return nil
		}
		second := readGraph(waits, task)
		if second == nil {
			return nil
		}
		second.keepUnchanged(first)
		stuck := second.verdict(task)
		if stuck != nil && second.stillWaiting(waits, stuck) {
			return second.cycle(task, stuck)
		}
	}
	return nil
}

// place is where a task waits.
type place struct {
	resource *Resource
	queue    *Queue
	n        int
}

func (p place) claim() *Claim { return &p.queue.Waiters[p.n] }

// graph is the waits that can be reached from one task.
type graph struct {
	waiting   map[TaskID]place
	terminals map[Terminal][]TaskID
}

type taskSet map[TaskID]bool

// readGraph follows holders outwards from start. Every cycle passes through a
// holder that waits, because edges between waiters only point to earlier ones;
// where it meets none it returns nil, at a cost linear in the queue.
func readGraph(waits Waits, start TaskID) *graph {
	g := &graph{waiting: map[TaskID]place{}, terminals: map[Terminal][]TaskID{}}
	asked := taskSet{}
	var home *Queue
	leadsHome := false
	for todo := []TaskID{start}; len(todo) > 0; todo = todo[1:] {
		task := todo[0]
		if at, known := g.waiting[task]; known || asked[task] {
			leadsHome = leadsHome || (known && at.queue == home)
			continue
		}
		asked[task] = true
		resource, queue := waits.QueueOf(task)
		if queue == nil {
			continue
		}
		if home == nil {
			home = queue
		}
		for n := range queue.Waiters {
			if _, known := g.waiting[queue.Waiters[n].Task]; !known {
				g.waiting[queue.Waiters[n].Task] = place{&resource, queue, n}
			}
		}
		for _, held := range queue.Held {
			if held.Task != 0 {
				todo = append(todo, held.Task)
			} else if _, known := g.terminals[held.Terminal]; !known && held.Mode != None {
				g.terminals[held.Terminal] = waits.TasksOf(held.Terminal)
				todo = append(todo, g.terminals[held.Terminal]...)
			}
		}
	}
	if _, waiting := g.waiting[start]; !waiting || !leadsHome {
		return nil
	}
	return g
}

// keepUnchanged forgets the waits that were not the same waits in earlier.
func (g *graph) keepUnchanged(earlier *graph) {
	maps.DeleteFunc(g.waiting, func(task TaskID, now place) bool {
		then, waited := earlier.waiting[task]
		return !waited || then.claim().Ticket != now.claim().Ticket
	})
}

func (g *graph) stillWaiting(waits Waits, tasks taskSet) bool {
	tickets, still := map[TaskID]uint64{}, true
	for task := range tasks {
		if _, read := tickets[task]; !read {
			if _, queue := waits.QueueOf(task); queue != nil {
				for _, waiter := range queue.Waiters {
					tickets[waiter.Task] = waiter.Ticket
				}
			}
		}
		// Every task is asked about, so that the next try meets none of the dead.
		still = waits.Alive(task) && tickets[task] == g.waiting[task].claim().Ticket && still
	}
	return still
}

// behind returns the tasks that must all be stuck for blocker to be.
func (g *graph) behind(blocker *Claim) []TaskID {
	if blocker.Task != 0 {
		return []TaskID{blocker.Task}
	}
	return g.terminals[blocker.Terminal]
}

// isStuck reports whether blocker cannot go away while the tasks in stuck wait (rule 6).
func (g *graph) isStuck(blocker *Claim, stuck taskSet) bool {
	if blocker.Task != 0 {
		// A waiter that has since gone on to another wait is no longer in the way.
		return stuck[blocker.Task] && (!blocker.Waiting() || blocker.Ticket == g.waiting[blocker.Task].claim().Ticket)
	}
	tasks := g.terminals[blocker.Terminal]
	return len(tasks) > 0 && !slices.ContainsFunc(tasks, func(t TaskID) bool { return !stuck[t] })
}

func (g *graph) hasStuckBlocker(task TaskID, stuck taskSet) bool {
	at := g.waiting[task]
	for blocker := range at.queue.Blockers(at.n) {
		if g.isStuck(blocker, stuck) {
			return true
		}
	}
	return false
}

// stuckAmong returns the largest subset of tasks in which each has a stuck blocker.
func (g *graph) stuckAmong(tasks []TaskID) taskSet {
	stuck := make(taskSet, len(tasks))
	for _, task := range tasks {
		stuck[task] = true
	}
	for shrinking := true; shrinking; {
		shrinking = false
		for _, task := range tasks {
			if stuck[task] && !g.hasStuckBlocker(task, stuck) {
				delete(stuck, task)
				shrinking = true
			}
		}
	}
	return stuck
}

// verdict replays the waits in order of arrival, dropping each one that closes
// a cycle. If task's is one of those, it returns the tasks that are stuck with it.
func (g *graph) verdict(task TaskID) taskSet {
	if _, waiting := g.waiting[task]; !waiting {
		return nil
	}
	tasks := slices.Collect(maps.Keys(g.waiting))
	sort.Slice(tasks, func(i, j int) bool {
		return g.waiting[tasks[i]].claim().Ticket < g.waiting[tasks[j]].claim().Ticket
	})
	tasks = tasks[:slices.Index(tasks, task)+1]
	for {
		stuck := g.stuckAmong(tasks)
		if !stuck[task] {
			return nil
		}
		closer := sort.Search(len(tasks), func(n int) bool { return len(g.stuckAmong(tasks[:n+1])) > 0 })
		if tasks[closer] == task {
			return stuck
		}
		tasks = slices.Delete(tasks, closer, closer+1)
	}
}

// cycle returns a shortest way from victim back to itself among the stuck.
func (g *graph) cycle(victim TaskID, stuck taskSet) []Edge {
	reachedBy := map[TaskID]Edge{}
	for todo := []TaskID{victim}; len(todo) > 0; todo = todo[1:] {
		at := g.waiting[todo[0]]
		for blocker := range at.queue.Blockers(at.n) {
			if !g.isStuck(blocker, stuck) {
				continue
			}
			for _, next := range g.behind(blocker) {
				if _, reached := reachedBy[next]; !reached {
					reachedBy[next] = Edge{*at.claim(), *at.resource, *blocker}
					todo = append(todo, next)
				}
			}
		}
	}
	var edges []Edge
	for edge, ok := reachedBy[victim]; ok; edge, ok = reachedBy[edge.Waiter.Task] {
		edges = append(edges, edge)
		if edge.Waiter.Task == victim {
			break
		}
	}
	slices.Reverse(edges)
	return edges
}
