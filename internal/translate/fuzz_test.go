package translate_test

import (
	"bytes"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/legacylock/legacylock/internal/translate"
	"github.com/legacylock/legacylock/internal/translate/source"
)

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
		format := source.Fixed
		if free {
			format = source.Free
		}
		requireSound(t, text, format)
	})
}

// Changing bytes seldom makes a new statement, so this changes words.
func TestShuffledWords(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(1, 2))
	for _, system := range systems {
		head, procedure, _ := strings.Cut(spellings["free format"](read(t, system+".cbl")), "PROCEDURE DIVISION.")
		all := strings.Fields(strings.NewReplacer("(", " ( ", ")", " ) ", ".\n", " .\n", "*>", "").Replace(procedure))
		for range 1500 {
			text := head + "PROCEDURE DIVISION.\n"
			for range 1 + random.IntN(4) {
				from := random.IntN(len(all))
				text += strings.Join(all[from:min(len(all), from+1+random.IntN(20))], " ") + "\n"
			}
			requireSound(t, text, source.Free)
		}
	}
}

// requireSound checks that any text gives a translation or errors at real
// places, and that a second translation changes nothing.
func requireSound(t *testing.T, text string, format source.Format) {
	options := translate.Options{DataLayer: "LAYER", Options: source.Options{Format: format}}
	once, err := translate.Text("in.cbl", text, options)
	for _, d := range once.Diagnostics {
		if d.At.Path == "in.cbl" {
			require.LessOrEqual(t, d.At.Line, strings.Count(text, "\n")+1)
		}
		require.Positive(t, min(d.At.Line, d.At.Column))
	}
	switch {
	case err != nil:
		require.ErrorIs(t, err, translate.ErrSource)
		require.Empty(t, once.Text)
	case once.Origins == nil:
		require.Equal(t, text, string(once.Text))
	default:
		require.InDelta(t, bytes.Count(once.Text, []byte("\n")), len(once.Origins), 1)
		// Words that were never valid COBOL may read as a faulty statement once those between them have gone.
		if twice, err := translate.Text("in.cbl", string(once.Text), options); err == nil {
			require.Equal(t, string(once.Text), string(twice.Text), text)
		}
	}
}
