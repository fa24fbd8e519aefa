package dlienq_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/legacylock/legacylock/internal/harness"
)

// updater returns an actor with a PCB on SHOP that can update.
func updater(s *harness.Space) (a *harness.Actor, pcb []byte) {
	a = s.Actor("updater")
	pcb = a.Block("pcb", 16)
	copy(pcb, "SHOP      ??A   ")
	a.Call("DLIPCB", pcb, harness.Text("HDAM", 8))
	require.Equal(s.T, "  ", string(pcb[10:12]))
	return a, pcb
}

func TestPlainFunctions(t *testing.T) {
	program := harness.CompileC(t, "testdata/plain.c")
	harness.EachBackend(t, func(t *testing.T, s *harness.Space) {
		holder := s.Start(program)
		holder.AwaitOutput("reserved")
		a, pcb := updater(s)
		a.Begin("DLIACCESS", []byte("REPL"), pcb, harness.DLIPath("CUSTOMER:1/ORDER:7\x00"))
		require.True(t, a.Waits())
		holder.Say("")
		a.Return()
		require.Equal(t, "SHOP        A   ", string(pcb))
		holder.Say("")
		holder.Succeed()
	})
}

func TestContendingTasksAreIsolatedAndAllFinish(t *testing.T) {
	program := harness.CompileC(t, "testdata/isolation.c")
	harness.EachBackend(t, func(t *testing.T, s *harness.Space) {
		require.Equal(t, "isolated\n", s.Run(program).Succeed())
		require.Empty(t, s.Entries())
	})
}

func TestCOBOLIsReadAsDeclared(t *testing.T) {
	p := harness.NewSpace(t).Run(harness.CompileCOBOL(t, "testdata/declared.cbl"))
	require.Equal(t, `short mask [AJ]
no organization [AJ]
literal [  ]
no path [AJ]
just enough [  ]
short key [AJ]
short path [AJ]
no class [AJ]
`, p.Succeed())
	require.Empty(t, p.Stderr())
}

func TestExample(t *testing.T) {
	program := harness.CompileCOBOL(t, harness.Path(t, "cobol-examples", "dli", "shiporder.cbl"))
	harness.EachBackend(t, func(t *testing.T, s *harness.Space) {
		a, pcb := updater(s)
		a.Call("DLIACCESS", []byte("REPL"), pcb, harness.DLIPath("CUSTOMER:000042/ORDER:0007"))
		a.Call("DLIACCESS", []byte("GU  "), pcb, harness.DLIPath("CUSTOMER:000043"))
		require.Equal(t, "order 0008 of customer 000042 is shipped\n", s.Run(program, "42", "8").Succeed())
		p := s.Start(program, "42", "7")
		p.AwaitWaiting()
		a.Call("DLITERM", pcb)
		require.Equal(t, "order 0007 of customer 000042 is shipped\n", p.Succeed())
	})
}
