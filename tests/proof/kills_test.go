package proof

import (
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"os"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/legacylock/legacylock/internal/harness"
)

// The words of chaos.c's board.
const (
	boardRounds = iota
	boardFinish
	boardDeadlocks
)

// crowd is the processes of chaos.c, each on a terminal of its own.
type crowd struct {
	*harness.Space
	program string
	board   *os.File
	members [6]*harness.Process
	started int
}

func newCrowd(space *harness.Space, program string) *crowd {
	writeSchema(space)
	space = space.With("LEGACYLOCK_TS_RECOVERABLE=*")
	space.Tool("ksam", "build", "COUNTER", "--record-size", "16", "--key", "B,1,1").Succeed()
	space.Tool("ksam", "load", "COUNTER", space.WriteFile("first", "K0\n")).Succeed()
	a := space.Actor("a")
	for range 3 {
		a.Call("CICSWRITEQ", harness.NewEIB(), harness.Text("COUNTER", 16), make([]byte, 8), harness.Half(8))
	}
	a.Exit(0)
	board, err := os.OpenFile(space.WriteFile("board", strings.Repeat("\x00", 4096)), os.O_RDWR, 0)
	require.NoError(space.T, err)
	space.T.Cleanup(func() { _ = board.Close() })
	c := &crowd{Space: space, program: program, board: board}
	for n := range c.members {
		c.start(n)
	}
	return c
}

func (c *crowd) start(n int) {
	c.started++
	c.members[n] = c.With(fmt.Sprint("LEGACYLOCK_TERMINAL=T", n)).Start(c.program, strconv.Itoa(c.started))
	require.NoError(c.T, c.members[n].Stdin.Close())
}

func (c *crowd) word(n int64) uint64 {
	var raw [8]byte
	_, err := c.board.ReadAt(raw[:], 8*n)
	require.NoError(c.T, err)
	return binary.NativeEndian.Uint64(raw[:])
}

// run returns when the members have done so many more rounds.
func (c *crowd) run(rounds uint64) {
	target := c.word(boardRounds) + rounds
	harness.Await(c.T, "the survivors go on", func() bool {
		for _, p := range c.members {
			require.False(c.T, p.Ended(), p.Stderr())
		}
		return c.word(boardRounds) >= target
	})
}

func (c *crowd) replace(n int) {
	c.members[n].Kill()
	require.Equal(c.T, 128+int(syscall.SIGKILL), c.members[n].Wait(), c.members[n].Stderr())
	c.start(n)
}

func TestRandomKillsAmongAllFiveSystems(t *testing.T) {
	program := harness.CompileC(t, "testdata/chaos.c")
	for _, backend := range harness.Backends() {
		t.Run(backend.Name, func(t *testing.T) {
			c, random, kills := newCrowd(backend.NewSpace(t), program), rand.New(rand.NewPCG(1, 4)), scale(30, 1000)
			if backend.OneHost {
				kills = scale(150, 10_000)
			}
			for range kills {
				c.run(1 + random.Uint64N(40))
				stopped, killed := c.members[random.IntN(len(c.members))], random.IntN(len(c.members))
				if random.IntN(3) > 0 {
					c.replace(killed)
					continue
				}
				stopped.Stop()
				if c.replace(killed); !stopped.Ended() {
					stopped.Continue()
				}
			}
			_, err := c.board.WriteAt([]byte{1}, 8*boardFinish)
			require.NoError(t, err)
			for _, p := range c.members {
				p.Succeed()
			}
			require.Empty(t, c.Entries())
			c.Check()
			c.Tool("ksam", "verify", "COUNTER").Succeed()
			t.Logf("%d kills, %d rounds, %d deadlocks", kills, c.word(boardRounds), c.word(boardDeadlocks))
		})
	}
}
