package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"golang.org/x/term"

	"github.com/legacylock/legacylock/cklock"
	"github.com/legacylock/legacylock/cklock/flat"
	"github.com/legacylock/legacylock/internal/lock"
	"github.com/legacylock/legacylock/internal/record"
	"github.com/legacylock/legacylock/internal/resource"
)

type ksamLoadVerb struct {
	ksamFile
	Input string `arg:"" optional:"" default:"-" help:"The records (default standard input)."`
	Fixed bool   `help:"The records lie end to end, and every byte is kept."`
}

func (v *ksamLoadVerb) Help() string {
	return `Each line is a record, and a short one is padded. The load opens the file as CKOPENSHR does and waits for its lock, so
programs that share the file may go on running. They see all the new records at once.`
}

func (v *ksamLoadVerb) Run() error {
	input := os.Stdin
	if v.Input != "-" {
		var err error
		if input, err = os.Open(v.Input); err != nil {
			return err
		}
		defer input.Close()
	}
	meter := newLoadMeter(input)
	var count int64
	err := withKSAM(func(files *cklock.Files) error {
		f, err := files.Open(v.File, cklock.Access{Type: cklock.Both, Mode: cklock.Dynamic, Shared: true})
		if err != nil {
			return err
		}
		if err = f.Lock(0); errors.Is(err, lock.ErrBusy) {
			meter.show("waiting: " + resource.Line(err) + "\n")
			err = f.Lock(1)
		}
		if err == nil {
			count, err = v.load(f, meter)
		}
		if err != nil {
			return fmt.Errorf("nothing was loaded: %w", err)
		}
		return nil
	})
	if meter.show(""); err == nil && count == 0 {
		// An empty file's dump is empty, but so is what a failed export leaves.
		fmt.Fprintln(os.Stderr, "legacylock: the input holds no records, so none were loaded")
	} else if err == nil {
		meter.show(fmt.Sprintf("loaded %s\n", countOfRecords(count)))
	}
	return err
}

func (v *ksamLoadVerb) load(f *cklock.File, meter *loadMeter) (int64, error) {
	size := f.Layout().RecordSize
	if v.Fixed {
		return f.Load(meter.counting(flat.Fixed(meter, size)))
	}
	lines, err := flat.NewLines(meter, size)
	if err != nil {
		return 0, err
	}
	count, err := f.Load(meter.counting(lines.Next))
	if refusal, ok := errors.AsType[*record.LoadError](err); ok {
		if line := lines.LineOf(refusal.Row); line != refusal.Row {
			err = fmt.Errorf("line %d, %w", line, err)
		}
	}
	return count, err
}

func countOfRecords(n int64) string {
	if n == 1 {
		return "1 record"
	}
	return fmt.Sprint(n, " records")
}

// loadMeter shows a load's progress, if standard error is a terminal.
type loadMeter struct {
	input       io.Reader
	visible     bool
	read, total int64
	shown       time.Time
}

func newLoadMeter(input *os.File) *loadMeter {
	m := &loadMeter{input: input, visible: term.IsTerminal(int(os.Stderr.Fd()))}
	if info, err := input.Stat(); err == nil && info.Mode().IsRegular() {
		m.total = info.Size()
	}
	return m
}

func (m *loadMeter) Read(data []byte) (int, error) {
	n, err := m.input.Read(data)
	m.read += int64(n)
	return n, err
}

// show replaces the line.
func (m *loadMeter) show(text string) {
	const width = 40
	if m.visible {
		fmt.Fprintf(os.Stderr, "\r%*s\r%s", width, "", text)
	}
}

func (m *loadMeter) counting(next func() ([]byte, error)) func() ([]byte, error) {
	var count int64
	return func() ([]byte, error) {
		if m.visible && count%256 == 0 && time.Since(m.shown) > 100*time.Millisecond {
			text := "loading: " + countOfRecords(count)
			if m.total > 0 {
				text += fmt.Sprintf(", %d%%", min(100*m.read/m.total, 100))
			}
			m.show(text)
			m.shown = time.Now()
		}
		count++
		return next()
	}
}
