package proof

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/anishathalye/porcupine"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"github.com/legacylock/legacylock/internal/harness"
)

const clients = 5

// call is a request for a mode from 1 to 5, or with mode 0 a release.
type call struct {
	client, resource, mode int
	granted                bool
}

// holders is the mode that each client has on one resource.
type holders [clients]int

// allows is the table of area modes, which ends in exclusive. It is written out
// here so that the model owes nothing to the code that it checks.
var allows = []string{"yyyyyy", "yyyyy-", "yyy---", "yy-y--", "yy----", "y-----"}

func (h holders) after(c call) (holders, bool) {
	free := !slices.ContainsFunc(h[:], func(held int) bool { return allows[held][c.mode] != 'y' })
	if c.granted {
		h[c.client] = c.mode
	}
	return h, free == c.granted
}

//nolint:forbidigo // porcupine's signatures
var lockModel = porcupine.Model{
	Partition: func(history []porcupine.Operation) [][]porcupine.Operation {
		byResource := map[int][]porcupine.Operation{}
		for _, op := range history {
			resource := op.Input.(call).resource
			byResource[resource] = append(byResource[resource], op)
		}
		return slices.Collect(maps.Values(byResource))
	},
	Init: func() any { return holders{} },
	Step: func(state, input, _ any) (bool, any) {
		next, legal := state.(holders).after(input.(call))
		return legal, next
	},
}

func recordHistory(t *testing.T, space *harness.Space, program string, seed int) (history []porcupine.Operation) {
	var processes []*harness.Process
	for client := range clients {
		// They die one after another, so the others see each death.
		processes = append(processes, space.Start(program, strconv.Itoa(seed*clients+client), strconv.Itoa(60*(client+1))))
	}
	for _, p := range processes {
		p.AwaitOutput("ready\n")
	}
	for _, p := range processes {
		p.Say("")
	}
	for client, p := range processes {
		require.Equal(t, 128+int(unix.SIGKILL), p.Wait(), p.Stderr())
		var dead unix.Timespec
		require.NoError(t, unix.ClockGettime(unix.CLOCK_MONOTONIC, &dead))
		for line := range strings.Lines(strings.TrimPrefix(p.Stdout(), "ready\n")) {
			c, op := call{client: client}, porcupine.Operation{ClientId: client}
			_, err := fmt.Sscan(line, &c.resource, &c.mode, &c.granted, &op.Call, &op.Return)
			require.NoError(t, err)
			if op.Input = c; op.Return == 0 {
				op.Return = dead.Nano()
			}
			history = append(history, op)
		}
	}
	return history
}

func TestHistoriesAreLinearizable(t *testing.T) {
	program := harness.CompileC(t, "testdata/history.c")
	harness.EachBackend(t, func(t *testing.T, space *harness.Space) {
		writeSchema(space)
		refusals := 0
		for seed := range scale(4, 150) {
			history := recordHistory(t, space, program, seed)
			require.Equal(t, porcupine.Ok, porcupine.CheckOperationsTimeout(lockModel, history, harness.Deadline), "seed %d", seed)
			refusals += len(slices.DeleteFunc(history, func(op porcupine.Operation) bool { return op.Input.(call).granted }))
		}
		require.Positive(t, refusals, "the processes must have met")
		space.Check()
	})
}

func TestTheModelRejectsWhatALockMustNotDo(t *testing.T) {
	for _, second := range []call{{client: 1, mode: 3, granted: true}, {client: 1, mode: 1}} {
		require.False(t, porcupine.CheckOperations(lockModel, []porcupine.Operation{
			{Input: call{mode: 2, granted: true}, Call: 1, Return: 2}, {ClientId: 1, Input: second, Call: 3, Return: 4},
		}))
	}
}
