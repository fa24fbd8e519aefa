package shm

import (
	"compress/gzip"
	"encoding/binary"
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/require"

	"github.com/legacylock/legacylock/internal/lock"
)

func overwrite(t *testing.T, dir string, offset uintptr, data []byte) {
	file, err := os.OpenFile(filepath.Join(dir, tableName), os.O_WRONLY, 0)
	require.NoError(t, err)
	_, err = file.WriteAt(data, int64(offset))
	require.NoError(t, errors.Join(err, file.Close()))
}

// spaceWithAKeep returns a space that no process has open.
func spaceWithAKeep(t *testing.T) string {
	dir := t.TempDir()
	s, err := Create(dir)
	require.NoError(t, err)
	a := begin(t, s, "A", "T")
	require.NoError(t, errors.Join(a.keep("ID", "R", lock.Exclusive), a.End(), s.Close()))
	return dir
}

func TestATableOfAnotherBootIsStartedAfresh(t *testing.T) {
	dir := spaceWithAKeep(t)
	overwrite(t, dir, unsafe.Offsetof(identity{}.Boot), []byte("another"))
	// A power cut may leave anything behind the header.
	overwrite(t, dir, unsafe.Offsetof(header{}.slabs), []byte{255, 255, 255, 255})
	s := newProcess(t, dir)
	require.Empty(t, listing(t, s))
	requireEmpty(t, s)
}

func TestATableInUseIsOfThisBootWhateverItSays(t *testing.T) {
	dir := spaceWithAKeep(t)
	newProcess(t, dir)
	overwrite(t, dir, unsafe.Offsetof(identity{}.Boot), []byte("made up"))
	require.Equal(t, []string{"T/ID holds R exclusive"}, listing(t, newProcess(t, dir)))
}

func TestABadTableIsRefusedAndNotChanged(t *testing.T) {
	truncate := func(size int64) func(*testing.T, string) {
		return func(t *testing.T, dir string) { require.NoError(t, os.Truncate(filepath.Join(dir, tableName), size)) }
	}
	for name, c := range map[string]struct {
		spoil func(*testing.T, string)
		says  string
	}{
		"foreign": {func(t *testing.T, dir string) { overwrite(t, dir, 0, []byte("SQLite format 3")) }, "no lock table's header"},
		"zeroed":  {func(t *testing.T, dir string) { overwrite(t, dir, 0, make([]byte, 4096)) }, "no lock table's header"},
		"newer": {func(t *testing.T, dir string) {
			overwrite(t, dir, unsafe.Offsetof(identity{}.Version), binary.NativeEndian.AppendUint32(nil, formatVersion+1))
		}, "newer than this library's"},
		"cut in the header": {truncate(20), "no lock table's header"},
		"cut in the index":  {truncate(100_000), "cut short"},
		"cut in the cells":  {truncate(cellsOffset + slabSize), "cut short"},
	} {
		t.Run(name, func(t *testing.T) {
			dir := spaceWithAKeep(t)
			c.spoil(t, dir)
			before, err := os.ReadFile(filepath.Join(dir, tableName))
			require.NoError(t, err)
			_, err = Create(dir)
			require.ErrorContains(t, err, c.says)
			after, err := os.ReadFile(filepath.Join(dir, tableName))
			require.NoError(t, err)
			require.Len(t, after, len(before))
			require.Equal(t, before[:20], after[:20])
		})
	}
}

func TestNewcomersAreRefusedWhileALostTableIsInUse(t *testing.T) {
	for name, lose := range map[string]func(dir string) error{
		"file deleted":   func(dir string) error { return os.Remove(filepath.Join(dir, tableName)) },
		"folder deleted": os.RemoveAll,
		"folder moved":   func(dir string) error { return os.Rename(dir, dir+".old") },
	} {
		t.Run(name, func(t *testing.T) {
			dir := filepath.Join(t.TempDir(), "space")
			old, err := Create(dir)
			require.NoError(t, err)
			a, b := begin(t, old, "A", ""), begin(t, old, "B", "")
			require.NoError(t, errors.Join(holdX(a), lose(dir)))

			_, err = Create(dir)
			require.ErrorContains(t, err, "deleted or replaced while programs were using it")
			require.ErrorIs(t, holdX(b), lock.ErrBusy)
			newProcess(t, dir+"-neighbour")

			require.NoError(t, errors.Join(a.End(), b.End(), old.Close()))
			require.NoError(t, holdX(begin(t, newProcess(t, dir), "C", "")))
		})
	}
}

func TestATableEmptiedInUseIsNotStartedAfresh(t *testing.T) {
	dir := t.TempDir()
	newProcess(t, dir)
	require.NoError(t, os.Truncate(filepath.Join(dir, tableName), 0))
	_, err := Create(dir)
	require.ErrorContains(t, err, "emptied while in use")
}

func TestManyMayMakeTheSpaceAtOnce(t *testing.T) {
	dir, spaces := filepath.Join(t.TempDir(), "a", "b"), make(chan *Space)
	for range 16 {
		go func() {
			s, _ := Create(dir)
			spaces <- s
		}()
	}
	ids := map[uint64]bool{}
	for range 16 {
		s := <-spaces
		require.NotNil(t, s)
		ids[s.ID()] = true
		t.Cleanup(func() { require.NoError(t, s.Close()) })
	}
	require.Len(t, ids, 1)
}

// Longterm locks last until the next boot, so a release that is installed
// between boots must open the tables of earlier ones.
func TestFormat1Opens(t *testing.T) {
	packed, err := os.Open("testdata/format-1.gz")
	require.NoError(t, err)
	defer packed.Close()
	reader, err := gzip.NewReader(packed)
	require.NoError(t, err)
	content, err := io.ReadAll(reader)
	require.NoError(t, err)
	dir := t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(dir, tableName), content, 0o600))
	boot, err := bootID()
	require.NoError(t, err)
	overwrite(t, dir, unsafe.Offsetof(identity{}.Boot), boot[:])

	s := newProcess(t, dir)
	require.NoError(t, s.Check())
	require.Equal(t, []string{"T/ONE holds R exclusive", "T/SEEN holds Q none", "T/TWO holds LONGNAME shared"}, listing(t, s))
	require.ErrorIs(t, begin(t, s, "B", "U").try(longName, lock.Exclusive), lock.ErrBusy)
	kept, err := begin(t, s, "A", "T").Kept("SEEN")
	require.NoError(t, err)
	require.Equal(t, lock.Kept{Monitor: true, Activity: 5, Tag: 77}, kept)
}
