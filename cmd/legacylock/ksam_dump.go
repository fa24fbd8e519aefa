package main

import (
	"bufio"
	"errors"
	"fmt"
	"os"

	"golang.org/x/term"

	"github.com/legacylock/legacylock/cklock"
	"github.com/legacylock/legacylock/cklock/flat"
	"github.com/legacylock/legacylock/internal/resource"
)

type ksamDumpVerb struct {
	ksamFile
	Fixed bool `help:"Write the records end to end, with every byte as it is."`
}

func (v *ksamDumpVerb) Help() string {
	return `It writes the file as it was at one moment, a record a line, and makes no program wait.`
}

func (v *ksamDumpVerb) Run() error {
	escape := term.IsTerminal(int(os.Stdout.Fd()))
	if v.Fixed && escape {
		return errors.New("--fixed writes raw bytes; send them to a file or a pipe")
	}
	out := bufio.NewWriterSize(os.Stdout, 64<<10)
	write := func(data []byte) error {
		_, err := out.Write(data)
		return err
	}
	err := v.inspect(func(f *cklock.File) error {
		if v.Fixed {
			return f.Scan(write)
		}
		// A first pass spares the reader a part of a file.
		if err := scanLines(f, func([]byte) error { return nil }); err != nil {
			return err
		}
		return scanLines(f, func(data []byte) error {
			if escape {
				data = []byte(resource.Printable(string(data)))
			}
			if err := write(data); err != nil {
				return err
			}
			return out.WriteByte('\n')
		})
	})
	if err != nil {
		return err
	}
	return out.Flush()
}

func scanLines(f *cklock.File, visit func(data []byte) error) error {
	var count int64
	return f.Scan(func(data []byte) error {
		count++
		if err := flat.CheckLine(data, count == 1); err != nil {
			return fmt.Errorf("%s: record %d %w; use --fixed", f.Name(), count, err)
		}
		return visit(data)
	})
}
