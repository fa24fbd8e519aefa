package shm

import "github.com/legacylock/legacylock/internal/lock"

// A worker is what the deadlock search reads.
var _ lock.Waits = (*worker)(nil)

func (w *worker) QueueOf(task lock.TaskID) (resource lock.Resource, queue *lock.Queue) {
	sl := w.slotOfTask(task)
	r := load32(&sl.waitCell)
	if r == 0 {
		return resource, nil
	}
	// The cell may be used again at any moment until it is found in a latched chain.
	c := w.at(r)
	hash := load32(&c.hash)
	if !w.tryLatch(hash, briefly) {
		return resource, nil
	}
	if w.linkTo(r, hash) != nil && c.waiting() {
		resource, queue = w.resourceOf(c, nil), new(lock.Queue)
		if w.gather(queue, c.hash, resource.Kind, resource.Name); queue.Position(task) < 0 {
			queue = nil
		}
	}
	w.unlatch()
	return resource, queue
}

func (w *worker) TasksOf(terminal lock.Terminal) (tasks []lock.TaskID) {
	slots := w.usedSlots()
	for n := range slots {
		if sl := &slots[n]; load64(&sl.terminal) == uint64(terminal) && w.runs(sl) {
			tasks = append(tasks, sl.taskID(holder(n+1)))
		}
	}
	return tasks
}

func (w *worker) Alive(task lock.TaskID) bool {
	sl := w.slotOfTask(task)
	return w.runs(sl) && sl.taskID(holderOfTask(task)) == task
}
