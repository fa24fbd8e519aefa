package cicsenq_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/legacylock/legacylock/internal/harness"
)

// queueModel is recoverable queues as the manual has them: a rollback brings back a copy.
type queueModel struct {
	now, settled map[string][]string
	deleted      map[string]bool
}

// step returns a random command and what it must give.
func (m *queueModel) step(random *rand.Rand, data string) string {
	queue, item := string(rune('A'+random.IntN(3))), 1+random.IntN(3)
	items := m.now[queue]
	missing := ""
	if items == nil {
		missing = "QIDERR"
	} else if item > len(items) {
		missing = "ITEMERR"
	}
	switch n := random.IntN(20); {
	case n < 9 && m.deleted[queue]:
		return fmt.Sprintf("a: WRITEQ %s %s -> INVREQ", queue, data)
	case n < 5:
		m.now[queue] = append(slices.Clone(items), data)
		return fmt.Sprintf("a: WRITEQ %s %s -> NORMAL item=%d", queue, data, len(items)+1)
	case n < 9 && missing != "":
		return fmt.Sprintf("a: WRITEQ %s %s item=%d REWRITE -> %s", queue, data, item, missing)
	case n < 9:
		m.now[queue] = slices.Replace(slices.Clone(items), item-1, item, data)
		return fmt.Sprintf("a: WRITEQ %s %s item=%d REWRITE -> NORMAL", queue, data, item)
	case n < 15 && missing != "":
		return fmt.Sprintf("r: eventually READQ %s item=%d -> %s", queue, item, missing)
	case n < 15:
		return fmt.Sprintf("r: eventually READQ %s item=%d -> NORMAL data=%s items=%d", queue, item, items[item-1], len(items))
	case n < 16 && items == nil:
		return fmt.Sprintf("a: DELETEQ %s -> QIDERR", queue)
	case n < 16:
		m.now[queue], m.deleted[queue] = nil, true
		return fmt.Sprintf("a: DELETEQ %s -> NORMAL", queue)
	case n < 18:
		m.settled, m.deleted = maps.Clone(m.now), map[string]bool{}
		return "a: SYNCPOINT -> NORMAL"
	default:
		m.now, m.deleted = maps.Clone(m.settled), map[string]bool{}
		return []string{"a: SYNCPOINT ROLLBACK -> NORMAL", "a: ENQ STARTED -> NORMAL\na: kill"}[n-18]
	}
}

func TestQueuesAgreeWithAModel(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 4))
	m := queueModel{now: map[string][]string{}, settled: map[string][]string{}, deleted: map[string]bool{}}
	script := []string{"all: env LEGACYLOCK_TS_RECOVERABLE=*"}
	for n := range 1000 {
		script = append(script, m.step(random, fmt.Sprint("item", n)))
	}
	harness.RunScenario(t, strings.Join(script, "\n"))
}
