package translate_test

import (
	"bytes"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/legacylock/legacylock/internal/translate"
	"github.com/legacylock/legacylock/internal/translate/source"
)

// Whatever the text, the translator ends with a translation or with errors at
// real places, and a second translation changes nothing.
func FuzzTranslate(f *testing.F) {
	for _, c := range malformed {
		f.Add(program(c.entries, c.statement), true)
	}
	for _, system := range systems {
		text := read(f, system+".cbl")
		head, procedure, _ := strings.Cut(text, "       WORKING-STORAGE")
		_, procedure, _ = strings.Cut(procedure, "PROCEDURE DIVISION.\n")
		// Short seeds let the fuzzer try many more changes.
		for step := range strings.SplitSeq(procedure, "           WHEN ") {
			seed := head + "       PROCEDURE DIVISION.\n           " + step
			f.Add(seed, false)
			f.Add(spellings["numbers"](spellings["continued"](seed)), false)
		}
	}
	f.Add(program(idms, "COPY IDMS IDMS-STATUS. COPY IDMSKEEP REPLACING LEADING ==KEEP== BY ==K== PIC BY == READY ==."), true)
	f.Fuzz(func(t *testing.T, text string, free bool) {
		if strings.Contains(strings.ToUpper(text), "COPY") && strings.Contains(text, "/") {
			return // it could name any file of the machine
		}
		options := translate.Options{DataLayer: "LAYER", Options: source.Options{Format: source.Fixed}}
		if free {
			options.Format = source.Free
		}
		once, err := translate.Text("in.cbl", text, options)
		for _, d := range once.Diagnostics {
			if d.At.Path == "in.cbl" {
				require.LessOrEqual(t, d.At.Line, strings.Count(text, "\n")+1)
			}
			require.Positive(t, min(d.At.Line, d.At.Column))
		}
		if err != nil {
			require.ErrorIs(t, err, translate.ErrSource)
			require.Empty(t, once.Text)
			return
		}
		if once.Origins == nil {
			require.Equal(t, text, string(once.Text))
			return
		}
		require.InDelta(t, bytes.Count(once.Text, []byte("\n")), len(once.Origins), 1)
		if twice, err := translate.Text("in.cbl", string(once.Text), options); err == nil {
			require.Equal(t, string(once.Text), string(twice.Text))
		}
	})
}
