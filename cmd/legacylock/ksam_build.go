package main

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/legacylock/legacylock/cklock"
	"github.com/legacylock/legacylock/cklock/flat"
	"github.com/legacylock/legacylock/internal/record"
)

type ksamBuildVerb struct {
	File []string `arg:"" help:"The file; or the text of an MPE BUILD command; or - to read that text from standard input."`

	RecordSize *int     `placeholder:"BYTES" help:"The size of each record."`
	Key        []string `sep:"none" placeholder:"TYPE,POSITION,LENGTH[,DUP]" help:"A key. The first is the primary key."`
	Limit      *int64   `placeholder:"RECORDS" help:"The most records that the file may hold (default no limit)."`
	Binary     bool     `help:"Pad short records with zeros instead of blanks."`
	Replace    bool     `aliases:"force" help:"Replace the file if it exists. Its records are lost."`

	name   string
	layout record.Layout
}

func (v *ksamBuildVerb) Help() string {
	return `The key types are B (bytes), I and D (binary integer), N (numeric display), P and * (packed decimal), E (IEEE real),
and R and L (HP 3000 real). Positions count from 1. A BUILD command may be MPE/iX's or KSAMUTIL's.`
}

// AfterApply reads the layout from the flags, unless a command gives it.
func (v *ksamBuildVerb) AfterApply() error {
	if text := strings.Join(v.File, " "); text == "-" || cklock.IsBuild(text) {
		if v.RecordSize != nil || v.Key != nil || v.Limit != nil || v.Binary {
			return errors.New("a BUILD command gives the whole layout, so it takes no --record-size, --key, --limit or --binary")
		}
		return nil
	}
	if len(v.File) != 1 || v.File[0] == "" || v.RecordSize == nil || v.Key == nil {
		return errors.New("expected one FILE with --record-size and --key, or a BUILD command in quotes")
	}
	v.name, v.layout = v.File[0], record.Layout{RecordSize: *v.RecordSize, Binary: v.Binary}
	if v.Limit != nil {
		if v.layout.Limit = *v.Limit; *v.Limit < 1 {
			return errors.New("--limit must be above 0; leave it out for no limit")
		}
	}
	for _, text := range v.Key {
		key, err := cklock.ParseKey(text)
		if err != nil {
			return err
		}
		v.layout.Keys = append(v.layout.Keys, key)
	}
	return cklock.CheckLayout(v.layout)
}

func (v *ksamBuildVerb) Run() error {
	if v.name == "" {
		if err := v.readCommand(); err != nil {
			return err
		}
	}
	err := withKSAM(func(files *cklock.Files) error { return files.Build(v.name, v.layout, v.Replace) })
	if errors.Is(err, record.ErrExists) {
		return fmt.Errorf("%w; give --replace to lose its records and build it anew", err)
	}
	return err
}

func (v *ksamBuildVerb) readCommand() (err error) {
	text := strings.Join(v.File, " ")
	if text == "-" {
		if text, err = flat.Text(os.Stdin); err != nil {
			return err
		}
	}
	v.name, v.layout, err = cklock.ParseBuild(text)
	return err
}
