package shm

import (
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

// Each line fails to compile unless the two sizes are equal.
var (
	_ [tableLimit]struct{} = [unsafe.Sizeof(table{})]struct{}{}
	_ [blockSize]struct{}  = [unsafe.Sizeof(header{})]struct{}{}
	_ [cellSize]struct{}   = [unsafe.Sizeof(cell{})]struct{}{}
	_ [cellSize]struct{}   = [unsafe.Sizeof(part{})]struct{}{}
	_ [cellSize]struct{}   = [unsafe.Sizeof(entry{})]struct{}{}
)

func asTable(mapping []byte) *table { return (*table)(unsafe.Pointer(&mapping[0])) }
func (c *cell) asPart() *part       { return (*part)(unsafe.Pointer(c)) }
func (c *cell) asEntry() *entry     { return (*entry)(unsafe.Pointer(c)) }

const futexOpWait, futexOpWake = 0, 1

// futexWait sleeps while *word is seen, for at most limit. It may return early.
func futexWait(word *uint32, seen uint32, limit time.Duration) {
	timeout := unix.NsecToTimespec(int64(limit))
	_, _, _ = unix.Syscall6(unix.SYS_FUTEX, uintptr(unsafe.Pointer(word)), futexOpWait, uintptr(seen), uintptr(unsafe.Pointer(&timeout)), 0, 0)
}

func futexWake(word *uint32) {
	_, _, _ = unix.RawSyscall(unix.SYS_FUTEX, uintptr(unsafe.Pointer(word)), futexOpWake, 1)
}
