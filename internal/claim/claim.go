// Package claim lets processes that need not share a lock space agree on one
// thing: which value of a topic is in use. It rests on the kernel's
// open-file-description locks, so a claim ends with the descriptor, and with
// the process.
package claim

import (
	"errors"
	"fmt"

	"github.com/cespare/xxhash/v2"
	"golang.org/x/sys/unix"
)

// ErrContested means that someone claims another value of the topic.
var ErrContested = errors.New("claimed otherwise")

// A topic is a range of byte offsets, far beyond any data and any lock that
// SQLite takes; a value is one byte of it.
const (
	valueBits = 32
	topicBits = 29
	base      = 1 << 62
)

// Stake claims value for topic on the file or folder that fd is open on, for
// as long as that description lives. Reading is all the access it needs. After
// an error nothing is claimed.
//
// It claims first and looks second, so of two rivals at least one sees the other.
func Stake(fd int, topic string, value uint64) error {
	start := base + int64(xxhash.Sum64String(topic)%(1<<topicBits))<<valueBits
	end := start + 1<<valueBits
	// The ends are left out because a length of 0 would mean "to the end of the file".
	own := start + 1 + int64(value%(1<<valueBits-2))
	if err := set(fd, unix.F_RDLCK, own); err != nil {
		return err
	}
	for _, others := range [][2]int64{{start, own}, {own + 1, end}} {
		probe := unix.Flock_t{Type: unix.F_WRLCK, Start: others[0], Len: others[1] - others[0]}
		err := unix.FcntlFlock(uintptr(fd), unix.F_OFD_GETLK, &probe)
		if err == nil && probe.Type != unix.F_UNLCK {
			err = ErrContested
		}
		if err != nil {
			return errors.Join(err, set(fd, unix.F_UNLCK, own))
		}
	}
	return nil
}

func set(fd int, kind int16, offset int64) error {
	if err := unix.FcntlFlock(uintptr(fd), unix.F_OFD_SETLK, &unix.Flock_t{Type: kind, Start: offset, Len: 1}); err != nil {
		return fmt.Errorf("file lock: %w", err)
	}
	return nil
}
