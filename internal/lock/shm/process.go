package shm

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

func (p process) plausible() bool { return p > setupByte && p < 1<<(64-stageBits-1) }

func (p process) lifeByte(kind int16) *unix.Flock_t {
	return &unix.Flock_t{Type: kind, Start: int64(p), Len: 1}
}

// locked reports whether a process holds any byte of a range exclusively.
func locked(fd int, start, length int64) (bool, error) {
	probe := unix.Flock_t{Type: unix.F_RDLCK, Start: start, Len: length}
	err := unix.FcntlFlock(uintptr(fd), unix.F_OFD_GETLK, &probe)
	return probe.Type != unix.F_UNLCK, os.NewSyscallError("fcntl", err)
}

// alive asks the kernel. It never guesses: a process that it calls dead has
// made its last store.
func (s *Space) alive(p process) bool {
	if p == s.self || !p.plausible() {
		return p == s.self
	}
	fd, _, err := s.file.descriptor()
	must(err)
	alive, err := locked(fd, int64(p), 1)
	must(err)
	return alive
}

// runs reports whether the slot's task runs, and marks it ended if its process
// has died. That one store frees all the task's locks.
func (s *Space) runs(sl *slot) bool {
	l := sl.loadLife()
	if l.stage() != running {
		return false
	}
	if s.alive(l.process()) {
		return true
	}
	if swap64(&sl.life, uint64(l), ended.by(0)) {
		add64(&s.header.deadCleared, 1)
	}
	return false
}

// maxWatchers bounds the threads that a process spends on watching others.
const maxWatchers = 16

// watch has the sleeper woken as soon as p dies, until unwatch. It reports
// false if it cannot, and then the sleeper must poll.
func (s *Space) watch(sleeper *slot, p process) bool {
	if p == s.self {
		return true
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	working, known := s.watched[p]
	if !known && len(s.watched) < maxWatchers {
		working = true
		s.watched[p] = true
		go s.outlive(p)
	}
	s.sleepers[sleeper] = p
	return working
}

func (s *Space) unwatch(sleeper *slot) {
	s.mu.Lock()
	defer s.mu.Unlock()
	delete(s.sleepers, sleeper)
}

// outlive queues for p's file lock, which the kernel grants when p dies.
func (s *Space) outlive(p process) {
	fd, _, err := s.file.descriptor()
	if err == nil {
		for err = unix.EINTR; errors.Is(err, unix.EINTR); {
			err = unix.FcntlFlock(uintptr(fd), unix.F_OFD_SETLKW, p.lifeByte(unix.F_RDLCK))
		}
	}
	s.aside(func() {
		if s.watched[p] = false; err == nil {
			delete(s.watched, p)
			_ = unix.FcntlFlock(uintptr(s.file.fd), unix.F_OFD_SETLK, p.lifeByte(unix.F_UNLCK))
		}
		for sleeper, watched := range s.sleepers {
			if watched == p {
				sleeper.wake()
			}
		}
	})
}

// now is the time since boot in nanoseconds: the same in every process, and
// untouched by changes to the date.
func now() uint64 {
	var t unix.Timespec
	must(unix.ClockGettime(unix.CLOCK_BOOTTIME, &t))
	return uint64(t.Nano())
}
