package main

import (
	"fmt"
	"strings"

	"github.com/legacylock/legacylock/cklock"
	"github.com/legacylock/legacylock/internal/resource"
)

type ksamInfoVerb struct{ ksamFile }

func (v *ksamInfoVerb) Run() error {
	return v.inspect(func(f *cklock.File) error {
		count, err := f.Count()
		if err != nil {
			return err
		}
		layout, kind, limit := f.Layout(), "ASCII", "none"
		if layout.Binary {
			kind = "binary"
		}
		if layout.Limit > 0 {
			limit = fmt.Sprint(layout.Limit)
		}
		var text strings.Builder
		fmt.Fprintf(&text, "file           %s\nrecords        %d\nlimit          %s\nrecord size    %d bytes, %s\n",
			resource.Printable(f.WholeName()), count, limit, layout.RecordSize, kind)
		for n, key := range layout.Keys {
			role := "alternate key"
			if n == 0 {
				role = "primary key"
			}
			fmt.Fprintf(&text, "%-14s %s\n", role, cklock.FormatKey(key))
		}
		_, err = fmt.Print(text.String())
		return err
	})
}

type ksamVerifyVerb struct{ ksamFile }

func (v *ksamVerifyVerb) Run() error {
	return v.inspect(func(f *cklock.File) error {
		count, err := f.Verify()
		if err == nil {
			_, err = fmt.Printf("%s: ok, %s\n", resource.Printable(f.Name()), countOfRecords(count))
		}
		return err
	})
}
