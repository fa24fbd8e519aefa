package main

import "C"

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"time"

	"golang.org/x/sys/unix"

	"github.com/legacylock/legacylock/internal/resource"
)

const traceToStderr = "stderr"

var (
	// untraced is set once it is known that LEGACYLOCK_TRACE is not.
	untraced  atomic.Bool
	tracePath atomic.Pointer[string]
)

func startTrace(path string) (err error) {
	if path == "" {
		untraced.Store(true)
		return nil
	}
	if path != traceToStderr {
		if path, err = filepath.Abs(path); err == nil {
			err = appendTrace(path, "")
		}
		if err != nil {
			return fmt.Errorf("LEGACYLOCK_TRACE: %w", err)
		}
	}
	tracePath.Store(&path)
	return nil
}

// appendTrace opens the file each time, so that it can be rotated.
func appendTrace(path, line string) error {
	if path == traceToStderr {
		_, err := unix.Write(unix.Stderr, []byte(line))
		return err
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND|os.O_CREATE|unix.O_NONBLOCK, 0o666)
	if err != nil {
		return err
	}
	_, err = file.WriteString(line)
	return errors.Join(err, file.Close())
}

// trace writes the call's line. A trace that cannot be written fails no call.
func (c *caller) trace(status fmt.Stringer) {
	path := tracePath.Load()
	if path == nil {
		// The call failed before anything was set up.
		path = new(strings.TrimRight(getenv("LEGACYLOCK_TRACE"), " "))
	}
	if *path == "" {
		return
	}
	var line strings.Builder
	var waited time.Duration
	fmt.Fprintf(&line, "%s pid=%d", time.Now().UTC().Format("2006-01-02T15:04:05.000000Z"), os.Getpid())
	if c.task != nil {
		waited, c.traced = c.task.Locks.Waited()-c.traced, c.task.Locks.Waited()
		fmt.Fprintf(&line, " task=%d", c.task.Locks.ID())
	}
	fmt.Fprintf(&line, " %s", C.GoString(c.frame.entry))
	if c.subject != nil {
		fmt.Fprintf(&line, " %q", c.subject)
	}
	fmt.Fprintf(&line, " status=%s wait=%.6f", status, waited.Seconds())
	if c.failure != nil {
		fmt.Fprintf(&line, " (%s)", resource.Line(c.failure))
	}
	_ = appendTrace(*path, line.String()+"\n")
}
