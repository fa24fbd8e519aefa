package dbmskeep_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/legacylock/legacylock/dbmskeep"
	"github.com/legacylock/legacylock/internal/backend"
	"github.com/legacylock/legacylock/internal/currency"
	"github.com/legacylock/legacylock/internal/harness"
	"github.com/legacylock/legacylock/internal/lock"
	"github.com/legacylock/legacylock/internal/resource"
	"github.com/legacylock/legacylock/internal/settings"
	"github.com/legacylock/legacylock/internal/task"
)

// model derives the locks from scratch, where the run unit keeps counts.
type model struct {
	current map[string]int64
	lists   map[string][]int64
	updated []int64
}

var partCurrencies = []string{"", "PART", "MAKE", "PART_INFO", "RESPONSIBLE_FOR"}

func newModel() *model { return &model{current: map[string]int64{}, lists: map[string][]int64{}} }

func (m *model) locks() map[string]lock.Mode {
	locks := map[string]lock.Mode{}
	add := func(keys []int64, mode lock.Mode) {
		for _, key := range keys {
			locks[fmt.Sprintf("record PART %d in PARTS", key)] = mode
		}
	}
	add(slices.Concat(slices.Collect(maps.Values(m.current)), m.lists["K"], m.lists["L"]), lock.Shared)
	add(m.updated, lock.Exclusive)
	return locks
}

// step does one thing at random to the run unit and to the model.
func (m *model) step(u *dbmskeep.RunUnit, random *rand.Rand) error {
	pick := func(names ...string) string { return names[random.IntN(len(names))] }
	key, list, name := random.Int64N(40), pick("K", "L"), pick(partCurrencies...)
	currentKey, isCurrent := m.current[name]
	switch n, entries := random.IntN(100), m.lists[list]; {
	case n < 35:
		verb, retaining := pick("FIND", "FIND", "MODIFY", "ERASE"), pick("", "REALM", "PART_INFO")
		if verb != "FIND" {
			m.updated = append(m.updated, key)
		}
		for _, name := range partCurrencies {
			if at, ok := m.current[name]; verb == "ERASE" && ok && at == key {
				delete(m.current, name)
			} else if verb != "ERASE" && (retaining != "REALM" || name != "MAKE") && (retaining != "PART_INFO" || name != retaining) {
				m.current[name] = key
			}
		}
		_, err := u.Access([]byte(verb), []byte("PART"), key, currency.Sets{}, []byte(retaining))
		return err
	case n < 45:
		keys, forUpdate := []int64{key, key + 1, key + 2, key + 3, key}, random.IntN(4) == 0
		if m.lists[list] = append(entries, keys...); forUpdate {
			m.updated = append(m.updated, keys...)
		}
		return u.FindAll([]byte(list), []byte("PART"), dbmskeep.Keys{Count: len(keys), At: func(n int) int64 { return keys[n] }}, forUpdate, currency.Sets{})
	case n < 55 && isCurrent:
		m.lists[list] = append(entries, currentKey)
		return u.Keep([]byte(list), dbmskeep.Source{Name: []byte(name)})
	case n < 62 && isCurrent:
		delete(m.current, name)
		return u.Free(dbmskeep.Source{Name: []byte(name)})
	case n < 82 && len(entries) > 0:
		at := random.IntN(len(entries))
		m.lists[list] = slices.Delete(entries, at, at+1)
		return u.Free(dbmskeep.Source{Name: []byte(list), Offset: int32(at + 1)})
	case n < 95:
		m.updated = nil
		return u.Commit(true)
	case n < 98:
		delete(m.lists, list)
		return u.FreeAll([]byte(list))
	default:
		clear(m.current)
		return u.FreeAll([]byte("CURRENT"))
	}
}

func TestTheLocksAreExactlyThoseWithAReason(t *testing.T) {
	t.Parallel()
	space := harness.NewSpace(t).WithSchemas()
	config, err := settings.Read(func(name string) string { return space.Env[name] })
	require.NoError(t, err)
	b, err := backend.Create(config)
	require.NoError(t, err)
	defer b.Close()
	running, err := task.Begin(b, "MODEL")
	require.NoError(t, err)
	defer func() { require.NoError(t, running.End(true)) }()
	units, random := dbmskeep.NewRunUnits(running), rand.New(rand.NewPCG(3, 4))
	require.NoError(t, units.Bind(1, []byte("PARTSS1")))

	for range 10 {
		require.NoError(t, units.Ready(1, nil, []byte("UPDATE"), false))
		u, err := units.InTransaction(1)
		require.NoError(t, err)
		m := newModel()
		for range 300 {
			require.NoError(t, m.step(u, random))
			held := map[string]lock.Mode{}
			require.NoError(t, b.Locks.Scan(func(e *lock.Entry) {
				if e.Resource.Kind == resource.Record {
					held[resource.Describe(&e.Resource)] = e.Claim.Mode
				}
			}))
			require.Equal(t, m.locks(), held)
		}
		require.NoError(t, u.Commit(false))
	}
}
