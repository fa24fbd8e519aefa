package postgres_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/legacylock/legacylock/internal/backend"
	"github.com/legacylock/legacylock/internal/harness"
	"github.com/legacylock/legacylock/internal/lock"
	"github.com/legacylock/legacylock/internal/record"
)

func begin(t *testing.T, s *harness.Space) (*backend.Backend, lock.Session) {
	b := s.Backend()
	session, err := b.Locks.Begin(lock.Profile{})
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, session.End()) })
	return b, session
}

// agree runs the same seeded calls on both stores, and compares all that they give.
func agree(t *testing.T, history func(s *harness.Space, random *rand.Rand) []string) {
	t.Parallel()
	want, got := history(harness.NewSpace(t), rand.New(rand.NewPCG(7, 3))), history(harness.NewPostgresSpace(t), rand.New(rand.NewPCG(7, 3)))
	for step := range want {
		require.Equal(t, want[step], got[step], "step %d", step)
	}
}

func TestQueuesAgreeWithSQLites(t *testing.T) {
	agree(t, func(s *harness.Space, random *rand.Rand) (seen []string) {
		b, session := begin(t, s)
		queues, err := b.Queues(session)
		require.NoError(t, err)
		defer queues.Close()
		for step := range 4000 {
			name, unit, item := []byte{0, byte(random.IntN(3))}, record.Unit(random.IntN(5)%3), random.IntN(5)
			var outcome string
			switch verb := random.IntN(20); {
			case verb < 10:
				kind := []record.QueueVerb{record.AppendItem, record.AppendItem, record.RewriteItem, record.RewriteItem, record.DeleteQueue}[verb/2]
				var after record.QueueState
				after, err = queues.Change(&record.QueueChange{Verb: kind, Queue: name, Item: item, Data: fmt.Append(nil, step), Recoverable: random.IntN(3) > 0, Unit: unit})
				outcome = fmt.Sprint(after)
			case verb < 17:
				read := &record.QueueRead{Queue: name, Item: item, Next: random.IntN(3) == 0, Into: make([]byte, 3), Unit: unit, AnyUnit: random.IntN(2) == 0}
				size, after, failed := queues.Read(read)
				outcome, err = fmt.Sprint(size, after, string(read.Into)), failed
			case verb < 19:
				err = queues.Settle(unit, verb == 17)
			default:
				unit, err = queues.NextUnit(unit)
				outcome = fmt.Sprint(unit)
			}
			if err != nil {
				outcome = err.Error()
			}
			seen = append(seen, outcome)
		}
		return seen
	})
}

func create(t *testing.T, s *harness.Space, name string, layout record.Layout) record.File {
	b, session := begin(t, s)
	store, path := b.Files(session), filepath.Join(s.Dir, name)
	require.NoError(t, store.Create(path, layout, nil))
	require.ErrorIs(t, store.Create(path, layout, nil), record.ErrExists)
	identity, err := store.Find(path)
	require.NoError(t, err)
	f, err := store.Open(identity, true)
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, f.Close()) })
	require.Equal(t, layout, f.Layout())
	return f
}

func TestFilesAgreeWithSQLites(t *testing.T) {
	agree(t, func(s *harness.Space, random *rand.Rand) (seen []string) {
		for n := range 12 {
			// Records this long make a load or a scan of a few of them take several batches.
			layout := record.Layout{RecordSize: 300_000, Binary: n%3 == 0, Limit: int64(n % 2 * 12)}
			for k := range 1 + n%3 {
				layout.Keys = append(layout.Keys, record.Key{Type: 'B', Location: k + 1, Length: 1, Duplicates: random.IntN(2) == 0})
			}
			f := create(t, s, fmt.Sprint("F", n), layout)
			for range 200 {
				seen = append(seen, randomChange(t, f, random), contents(t, f))
			}
			require.NoError(t, f.Check())
		}
		return seen
	})
}

func randomChange(t *testing.T, f record.File, random *rand.Rand) string {
	keys := len(f.Layout().Keys)
	newRow := func() *record.Row {
		row := &record.Row{Data: fmt.Append(nil, random.Int())}
		for range keys {
			row.Values = append(row.Values, []byte{byte(random.IntN(32) * 8)})
		}
		return row
	}
	row, index := newRow(), random.IntN(keys)
	var batch record.Batch
	require.NoError(t, f.Read(index, row.Values[0], 2, &batch))
	primary := []byte("none")
	if len(batch.Records) > 0 {
		primary = batch.Records[0].Primary
	}
	var change record.Change
	var err error
	switch verb := random.IntN(30); {
	case verb < 10:
		change, err = f.Insert(row, index)
	case verb < 18:
		if row.Values[0] = primary[:1]; verb < 14 && len(batch.Records) > 0 {
			row.Values[index] = batch.Records[0].Position[:1]
		}
		change, err = f.Replace(primary, row, index)
	case verb < 24:
		err = f.Delete(primary)
	case verb < 29:
		rows := []*record.Row{newRow(), newRow(), newRow(), newRow(), newRow(), newRow(), nil}
		err = f.Load(func() (next *record.Row, _ error) {
			if next, rows = rows[0], rows[1:]; next == nil && verb == 24 {
				return nil, errors.New("the input failed")
			}
			return next, nil
		})
	default:
		err = f.Clear()
	}
	// Of two keys that are both taken, a store may name either.
	if duplicate, ok := errors.AsType[*record.DuplicateError](err); ok {
		require.False(t, f.Layout().Keys[duplicate.Index].Duplicates)
		duplicate.Index = 0
	}
	if err != nil {
		change = record.Change{}
	}
	return fmt.Sprint(batch.Records, change, err)
}

func contents(t *testing.T, f record.File) (text string) {
	require.NoError(t, f.Scan(func(positions [][]byte, data []byte) error {
		text += fmt.Sprintln(positions, string(data))
		return nil
	}))
	count, err := f.Count()
	require.NoError(t, err)
	return fmt.Sprint(text, count)
}

func TestCheckSeesDamage(t *testing.T) {
	t.Parallel()
	server := harness.SharedServer(t)
	for damage, says := range map[string]string{
		`delete from alternates`:             "does not match",
		`update alternates set record = 'z'`: "does not match",
		`update files set records = 2`:       "count of records",
		`update files set arrivals = 0`:      "count of arrivals",
	} {
		s := server.NewSpace(t)
		f := create(t, s, "F", record.Layout{RecordSize: 2, Limit: 5, Keys: []record.Key{{Length: 1}, {Length: 1, Duplicates: true}}})
		_, err := f.Insert(&record.Row{Values: [][]byte{{'a'}, {'b'}}, Data: []byte("ab")}, 0)
		require.NoError(t, errors.Join(err, f.Check()))
		server.Ask(t, `set local search_path = `+s.Schema()+`;`+damage)
		require.ErrorIs(t, f.Check(), record.ErrDamaged)
		require.ErrorContains(t, f.Check(), says)
	}
}

func TestAQueueIsFullAtItsLimit(t *testing.T) {
	t.Parallel()
	server := harness.SharedServer(t)
	s := server.NewSpace(t)
	b, session := begin(t, s)
	queues, err := b.Queues(session)
	require.NoError(t, err)
	change := &record.QueueChange{Queue: []byte("Q"), Data: []byte("x")}
	_, err = queues.Change(change)
	require.NoError(t, err)
	server.Ask(t, fmt.Sprintf(`update %s.queues set items = %d`, s.Schema(), record.MaxQueueItems-1))
	after, err := queues.Change(change)
	require.NoError(t, err)
	require.Equal(t, record.MaxQueueItems, after.Items)
	_, err = queues.Change(change)
	require.ErrorIs(t, err, record.ErrQueueFull)
}
