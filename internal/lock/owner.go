package lock

import (
	"bytes"
	"errors"
	"fmt"
)

// Hold is one owner's lock on one resource. It is valid until released.
type Hold[N comparable] struct {
	name []byte
	next *Hold[N] // in its bucket, or among the spares
	ref  Ref
	hash uint32
	kind Kind
	mode Mode
	// Note is the owner's own record of why it holds the lock, such as a
	// count. It is zero when the lock is first granted.
	Note N
}

// Mode returns the mode that is held.
func (h *Hold[N]) Mode() Mode { return h.mode }

// Name returns the resource's name, which the caller must not change or keep.
func (h *Hold[N]) Name() []byte { return h.name }

// Want says how to ask for a lock.
type Want struct {
	Mode     Mode
	Wait     bool
	Activity Activity
}

// Owner holds locks for a task, and remembers them so that the back end need
// not be asked. Its own locks never block it; those of the task's other owners
// do. Once it has held as many locks before, it allocates nothing.
type Owner[N comparable] struct {
	task    *Task
	id      OwnerID
	buckets []*Hold[N] // a power of two of them
	count   int
	spares  *Hold[N]
	spare   int
}

const (
	minBuckets = 16
	maxSpares  = 4096
	// releaseBatch bounds the refs sent to the back end at once.
	releaseBatch = 4096
)

// NewOwner returns a new owner of task.
func NewOwner[N comparable](task *Task) *Owner[N] {
	task.lastOwner = max(task.lastOwner+1, 1)
	return &Owner[N]{task: task, id: task.lastOwner, buckets: make([]*Hold[N], minBuckets)}
}

// ID names the owner to its task's Keeper.
func (o *Owner[N]) ID() OwnerID { return o.id }

// Len returns the number of locks held.
func (o *Owner[N]) Len() int { return o.count }

// Find returns the owner's lock on resource, or nil.
func (o *Owner[N]) Find(resource *Resource) *Hold[N] {
	return o.find(resource, resource.Hash())
}

func (o *Owner[N]) bucket(hash uint32) **Hold[N] {
	return &o.buckets[int(hash)&(len(o.buckets)-1)]
}

func (o *Owner[N]) find(resource *Resource, hash uint32) *Hold[N] {
	for h := *o.bucket(hash); h != nil; h = h.next {
		if h.hash == hash && h.kind == resource.Kind && bytes.Equal(h.name, resource.Name) {
			return h
		}
	}
	return nil
}

// Acquire locks resource, or converts the owner's lock on it up to cover
// want.Mode. After an error the owner holds what it held before.
func (o *Owner[N]) Acquire(resource *Resource, want Want) (*Hold[N], error) {
	hash := resource.Hash()
	h := o.find(resource, hash)
	if h != nil && h.mode.Covers(want.Mode) {
		if want.Activity != 0 {
			if err := o.task.Mark(h.ref, want.Activity); err != nil {
				return nil, err
			}
		}
		return h, nil
	}
	fresh := h == nil
	if fresh {
		if len(resource.Name) > MaxName {
			return nil, fmt.Errorf("%w: a name of %d bytes is over the limit of %d", ErrNoStorage, len(resource.Name), MaxName)
		}
		h = o.newHold(resource, hash)
	}
	r := &o.task.request
	r.Owner, r.Hash, r.Replaces, r.Now = o.id, hash, h.ref, o.task.Now
	r.Resource.Kind, r.Resource.Name, r.Resource.Label = h.kind, h.name, resource.Label
	r.Mode, r.Wait, r.Activity = h.mode.Join(want.Mode), want.Wait, want.Activity
	ref, err := o.task.Acquire(r)
	if err != nil {
		if fresh {
			o.recycle(h)
		}
		return nil, err
	}
	h.ref, h.mode = ref, r.Mode
	if fresh {
		o.insert(h)
	}
	return h, nil
}

// Lower converts h down to mode, which h's mode must cover. None releases it.
func (o *Owner[N]) Lower(h *Hold[N], mode Mode) error {
	if mode == None {
		return o.Release(h)
	}
	return o.lower(h, mode)
}

func (o *Owner[N]) lower(h *Hold[N], mode Mode) error {
	if mode == h.mode {
		return nil
	}
	if !h.mode.Covers(mode) {
		return fmt.Errorf("cannot lower a lock from %v to %v", h.mode, mode)
	}
	h.mode = mode
	return o.task.Lower(h.ref, mode)
}

// Release frees h.
func (o *Owner[N]) Release(h *Hold[N]) error {
	link := o.bucket(h.hash)
	for *link != h {
		link = &(*link).next
	}
	return o.task.Release(o.remove(link))
}

// Retain asks keep what mode each lock should now have, and lowers or releases
// it. keep may change the hold's Note, but must not call the owner.
func (o *Owner[N]) Retain(keep func(*Hold[N]) Mode) error {
	var errs error
	note := func(err error) {
		if errs == nil {
			errs = err
		}
	}
	for i := range o.buckets {
		for link := &o.buckets[i]; *link != nil; {
			if mode := keep(*link); mode != None {
				note(o.lower(*link, mode))
				link = &(*link).next
			} else if o.task.refs = append(o.task.refs, o.remove(link)); len(o.task.refs) == releaseBatch {
				note(o.flush())
			}
		}
	}
	// Shrink, or one large unit of work would slow every later one.
	if len(o.buckets) > maxSpares && o.count < len(o.buckets)/8 {
		o.resize(max(minBuckets, len(o.buckets)/8))
	}
	return errors.Join(errs, o.flush())
}

// ReleaseAll frees every lock. The owner can be used again.
func (o *Owner[N]) ReleaseAll() error {
	return o.Retain(func(*Hold[N]) Mode { return None })
}

func (o *Owner[N]) newHold(resource *Resource, hash uint32) *Hold[N] {
	h := o.spares
	if h == nil {
		h = new(Hold[N])
	} else {
		o.spares = h.next
		o.spare--
	}
	var zero N
	h.name = append(h.name[:0], resource.Name...)
	h.ref, h.hash, h.kind, h.mode, h.Note = 0, hash, resource.Kind, None, zero
	return h
}

func (o *Owner[N]) recycle(h *Hold[N]) {
	if o.spare < maxSpares {
		h.next, o.spares = o.spares, h
		o.spare++
	}
}

func (o *Owner[N]) insert(h *Hold[N]) {
	if o.count++; o.count > len(o.buckets) {
		o.resize(2 * len(o.buckets))
	}
	head := o.bucket(h.hash)
	h.next, *head = *head, h
}

// remove forgets a hold, and returns what the back end must release.
func (o *Owner[N]) remove(link **Hold[N]) Ref {
	h := *link
	*link = h.next
	o.count--
	o.recycle(h)
	return h.ref
}

func (o *Owner[N]) flush() error {
	refs := o.task.refs
	if len(refs) == 0 {
		return nil
	}
	o.task.refs = refs[:0]
	return o.task.ReleaseMany(refs)
}

func (o *Owner[N]) resize(size int) {
	old := o.buckets
	o.buckets = make([]*Hold[N], size)
	for _, h := range old {
		for h != nil {
			next, head := h.next, o.bucket(h.hash)
			h.next, *head = *head, h
			h = next
		}
	}
}
