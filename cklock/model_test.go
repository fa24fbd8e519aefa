package cklock_test

import (
	"bytes"
	"flag"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/legacylock/legacylock/cklock"
	"github.com/legacylock/legacylock/codes"
	"github.com/legacylock/legacylock/internal/backend"
	"github.com/legacylock/legacylock/internal/harness"
	"github.com/legacylock/legacylock/internal/record"
	"github.com/legacylock/legacylock/internal/settings"
	"github.com/legacylock/legacylock/internal/task"
)

// TestMain sets defaults that the command line can change.
func TestMain(m *testing.M) {
	for name, value := range map[string]string{"rapid.seed": "3000", "rapid.checks": "8", "rapid.steps": "200", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	os.Exit(m.Run())
}

// trial is one file, its model, and three opens in two tasks.
type trial struct {
	model
	name   string
	tasks  [2]*cklock.Files
	pools  [][]value // the few values of each key, so that they meet
	files  [3]*cklock.File
	twins  [3]*modelOpen
	slot   int
	serial int
	seen   map[codes.KSAM]bool
}

func TestRandomCallsAgreeWithAModel(t *testing.T) {
	t.Parallel()
	harness.EachBackend(t, func(t *testing.T, space *harness.Space) {
		config, err := settings.Read(func(name string) string { return space.Env[name] })
		require.NoError(t, err)
		b, err := backend.Create(config)
		require.NoError(t, err)
		defer b.Close()
		seen := map[codes.KSAM]bool{}
		for _, keyType := range slices.Sorted(maps.Keys(keyLengths)) {
			t.Run(string(keyType), rapid.MakeCheck(func(t *rapid.T) {
				tr := &trial{name: filepath.Join(space.Dir, "MODEL"), seen: seen}
				for n := range tr.tasks {
					running, err := task.Begin(b, "MODEL")
					require.NoError(t, err)
					t.Cleanup(func() { require.NoError(t, running.End(true)) })
					tr.tasks[n] = cklock.NewFiles(running)
				}
				tr.build(t, keyType)
				t.Repeat(map[string]func(*rapid.T){"call": tr.step})
				tr.finish(t)
			}))
		}
		require.Subset(t, slices.Collect(maps.Keys(seen)), []codes.KSAM{0, 2, 10, 21, 22, 23, 24, 30, 31, 9040, 9048, 9090, 9091, 9179})
	})
}

func (tr *trial) build(t *rapid.T, keyType byte) {
	tr.layout = record.Layout{Binary: rapid.Bool().Draw(t, "binary"), Limit: rapid.SampledFrom([]int64{0, 0, 6}).Draw(t, "limit")}
	for range rapid.IntRange(1, 3).Draw(t, "keys") {
		key := record.Key{Type: keyType, Location: tr.layout.RecordSize + 1, Duplicates: rapid.Bool().Draw(t, "duplicates")}
		key.Length = rapid.SampledFrom(keyLengths[keyType]).Draw(t, "length")
		tr.layout.Keys, tr.layout.RecordSize = append(tr.layout.Keys, key), tr.layout.RecordSize+key.Length
		tr.pools = append(tr.pools, rapid.SliceOfN(rapid.Custom(func(t *rapid.T) value { return drawValue(t, key) }), 10, 10).Draw(t, "values"))
	}
	tr.layout.RecordSize += rapid.SampledFrom([]int{8, 5000}).Draw(t, "rest")
	require.NoError(t, tr.tasks[0].Build(tr.name, tr.layout, true))
}

func (tr *trial) agree(t *rapid.T, want, got codes.KSAM, err error) {
	if tr.seen[want] = true; err != nil {
		got = cklock.StatusOf(err)
	}
	require.Equal(t, want.String(), got.String(), "%v", err)
}

func (tr *trial) step(t *rapid.T) {
	call := rapid.SampledFrom([]string{
		"READ", "WRITE", "READ", "WRITE", "REWRITE", "START", "READBYKEY", "LOCK", "DELETE", "READ", "REWRITE", "SWITCH", "LOCK", "UNLOCK", "CLOSE",
	}).Draw(t, "call")
	if call == "SWITCH" {
		tr.slot = rapid.IntRange(0, len(tr.files)-1).Draw(t, "open")
	}
	f, o := tr.files[tr.slot], tr.twins[tr.slot]
	switch {
	case f == nil:
		tr.openSlot(t)
	case call == "SWITCH":
	case call == "CLOSE":
		tr.close(o)
		require.NoError(t, f.Close())
		tr.files[tr.slot] = nil
	case call == "LOCK":
		tr.agree(t, tr.lock(o), 0, f.Lock(0))
	case call == "UNLOCK":
		tr.agree(t, tr.unlock(o), 0, f.Unlock())
	case call == "DELETE":
		want := tr.refusal(o, call)
		if want == 0 {
			want = tr.delete(o)
		}
		tr.agree(t, want, 0, f.Delete())
	case call == "WRITE":
		tr.store(t, call, f.Write, tr.write)
	case call == "REWRITE":
		tr.store(t, call, f.Rewrite, tr.rewrite)
	default:
		tr.fetch(t, call)
	}
}

func (tr *trial) openSlot(t *rapid.T) {
	access := cklock.Access{
		Type:   rapid.SampledFrom([]cklock.IOType{2, 2, 2, 2, 2, 2, 0, 1}).Draw(t, "type"),
		Mode:   rapid.SampledFrom([]cklock.AMode{2, 2, 2, 0, 1}).Draw(t, "mode"),
		Shared: rapid.SampledFrom([]bool{true, true, false}).Draw(t, "shared"),
	}
	f, err := tr.tasks[tr.slot%2].Open(tr.name, access)
	o, want := tr.open(access)
	tr.agree(t, want, 0, err)
	if tr.files[tr.slot], tr.twins[tr.slot] = f, o; f == nil {
		tr.slot = slices.IndexFunc(tr.files[:], func(f *cklock.File) bool { return f != nil })
	}
}

func (tr *trial) pick(t *rapid.T, index int) value {
	return tr.pools[index][rapid.IntRange(0, len(tr.pools[index])-1).Draw(t, "value")]
}

func (tr *trial) store(t *rapid.T, call string, actual func(cklock.Area) (codes.KSAM, error), rule func(*modelOpen, []byte, []value) codes.KSAM) {
	o := tr.twins[tr.slot]
	// A rewrite mostly keeps the keys of the record at the pointer.
	current := tr.find(tr.current(o))
	var data []byte
	var values []value
	for n := range tr.layout.Keys {
		v := tr.pick(t, n)
		if call == "REWRITE" && current >= 0 && rapid.IntRange(0, 2).Draw(t, "change") < 2 {
			v = tr.records[current].places[n].value
		}
		data, values = append(data, v.field...), append(values, v)
	}
	tr.serial++
	data = fmt.Append(data, tr.serial)
	got, err := actual(cklock.Area{Size: int64(len(data)), Bytes: data})
	want := tr.refusal(o, call)
	if pad := map[bool]byte{false: ' ', true: 0}[tr.layout.Binary]; want == 0 {
		want = rule(o, append(data, bytes.Repeat([]byte{pad}, tr.layout.RecordSize-len(data))...), values)
	}
	tr.agree(t, want, got, err)
}

func (tr *trial) fetch(t *rapid.T, call string) {
	f, o := tr.files[tr.slot], tr.twins[tr.slot]
	index := rapid.IntRange(0, len(tr.layout.Keys)-1).Draw(t, "key")
	v, keyloc := tr.pick(t, index), int64(tr.layout.Keys[index].Location)
	into := cklock.Area{Size: int64(tr.layout.RecordSize), Bytes: make([]byte, tr.layout.RecordSize)}
	var data []byte
	var got codes.KSAM
	var err error
	want := tr.refusal(o, call)
	switch call {
	case "READ":
		if got, err = f.Read(into); want == 0 {
			want, data = tr.read(o)
		}
	case "READBYKEY":
		if got, err = f.ReadByKey(into, v.field, keyloc); want == 0 {
			want, data = tr.readByKey(o, index, v)
		}
	default:
		if v.number == nil {
			v.field = v.field[:rapid.IntRange(1, len(v.field)).Draw(t, "keylength")]
		}
		relop := rapid.IntRange(0, 2).Draw(t, "relop")
		if err = f.Start(int64(relop), v.field, keyloc, int64(len(v.field))); want == 0 {
			want = tr.start(o, relop, index, v)
		}
	}
	tr.agree(t, want, got, err)
	if data == nil {
		data = make([]byte, len(into.Bytes))
	}
	require.Equal(t, data, into.Bytes)
}

// finish compares the whole file.
func (tr *trial) finish(t *rapid.T) {
	for _, f := range tr.files {
		if f != nil {
			require.NoError(t, f.Close())
		}
	}
	f, err := tr.tasks[0].Inspect(tr.name)
	require.NoError(t, err)
	var want, got []string
	for _, r := range tr.from(0, func(place) bool { return true }) {
		want = append(want, string(r.data))
	}
	require.NoError(t, f.Scan(func(data []byte) error { got = append(got, string(data)); return nil }))
	require.Equal(t, want, got)
	count, err := f.Verify()
	require.NoError(t, err)
	require.Len(t, want, int(count))
}
