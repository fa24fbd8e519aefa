package main

import (
	"errors"
	"maps"
	"os"

	"github.com/legacylock/legacylock/cklock"
	"github.com/legacylock/legacylock/internal/backend"
	"github.com/legacylock/legacylock/internal/settings"
	"github.com/legacylock/legacylock/internal/task"
)

type ksamVerbs struct {
	KSAM struct {
		Build  ksamBuildVerb  `cmd:"" help:"Make an empty KSAM file."`
		Load   ksamLoadVerb   `cmd:"" help:"Add records to a KSAM file: all of them, or none."`
		Dump   ksamDumpVerb   `cmd:"" help:"Write a KSAM file's records, in primary key order."`
		Info   ksamInfoVerb   `cmd:"" help:"Show a KSAM file's keys and counts."`
		Verify ksamVerifyVerb `cmd:"" help:"Check every index of a KSAM file against its records."`
	} `cmd:"" name:"ksam" help:"Make, fill and inspect KSAM files."`
}

func init() {
	maps.Copy(examples, map[string][]string{
		"ksam build": {
			"legacylock ksam build STOCK --record-size 80 --key B,1,8 --key N,9,4,DUP",
			"legacylock ksam build 'BUILD STOCK;REC=-80,,F,ASCII;DISC=5000;KSAMXL;KEY=(B,1,8;N,9,4,DUP)'",
		},
		"ksam load":   {"legacylock ksam load STOCK stock.txt", "legacylock ksam load --fixed STOCK stock.bin"},
		"ksam dump":   {"legacylock ksam dump STOCK", "legacylock ksam dump --fixed STOCK >stock.bin"},
		"ksam info":   {"legacylock ksam info STOCK"},
		"ksam verify": {"legacylock ksam verify STOCK"},
	})
}

// ksamFile is the argument that names a file.
type ksamFile struct {
	File string `arg:"" help:"The file, as a program names it: DD_name and COB_FILE_PATH apply."`
}

// withKSAM runs job as a task of the lock space, so that it shares files by the programs' own rules.
func withKSAM(job func(*cklock.Files) error) error {
	s, err := settings.Read(os.Getenv)
	if err != nil {
		return err
	}
	b, err := backend.Create(s)
	if err != nil {
		return err
	}
	t, err := task.Begin(b, "legacylock")
	if err == nil {
		err = errors.Join(job(cklock.NewFiles(t)), t.End(true))
	}
	return errors.Join(err, b.Close())
}

// inspect runs job on the file, which programs may be sharing meanwhile.
func (k ksamFile) inspect(job func(*cklock.File) error) error {
	return withKSAM(func(files *cklock.Files) error {
		f, err := files.Inspect(k.File)
		if err != nil {
			return err
		}
		return job(f)
	})
}
