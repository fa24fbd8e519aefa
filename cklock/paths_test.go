package cklock_test

import (
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/legacylock/legacylock/codes"
	"github.com/legacylock/legacylock/internal/harness"
)

func TestAFileIsOneHoweverItsPathIsSpelt(t *testing.T) {
	t.Parallel()
	space := withStock(harness.NewSpace(t))
	space.Run("sh", "-ec", `mkdir -p a/b 'odd?%41#'; ln -s a/b deep; ln -s ../STOCK a/soft; ln STOCK 'odd?%41#/hard'`).Succeed()
	first := mustShare(space.With("DD_STOCK=odd?%41#/hard"), "STOCK")
	require.Equal(t, codes.KSAMOK, first.tryLock())
	require.Equal(t, codes.KSAMOK, first.write("AAAAAAAAxx"))
	for _, path := range []string{"STOCK", "./a/../STOCK", "deep/../soft", filepath.Join(space.Dir, "a/soft")} {
		other := mustShare(space.With("DD_STOCK="+path), "STOCK")
		require.Equal(t, codes.KSAMLockDenied, other.tryLock(), path)
		other.Kill()
	}
	// The record is only in the log, which every name must lead to.
	first.Kill()
	require.Contains(t, space.Tool("ksam", "dump", "STOCK").Succeed(), "AAAAAAAA")

	// A path is text to SQLite, and a file may move while nobody has it open.
	space.Run("rm", "STOCK").Succeed()
	require.Contains(t, space.Tool("ksam", "dump", "odd?%41#/hard").Succeed(), "AAAAAAAA")
}

func TestAFileThatMovedWhileOpenIsRefused(t *testing.T) {
	t.Parallel()
	space := withStock(harness.NewSpace(t))
	mustShare(space, "STOCK")
	space.Run("mv", "STOCK", "MOVED").Succeed()
	o, status := share(space, "MOVED")
	require.Equal(t, codes.KSAMInUse, status)
	require.Contains(t, o.Message(), "under another name")
}

// withSuccessor makes STOCK, and NEW with one record to take its place.
func withSuccessor(t *testing.T) *harness.Space {
	t.Parallel()
	space := withStock(harness.NewSpace(t))
	withStock(space.With("DD_STOCK=NEW")).Tool("ksam", "load", "STOCK", space.WriteFile("in", "NNNNNNNNxx")).Succeed()
	return space
}

func recordsOf(space *harness.Space, name string) []string {
	return strings.Fields(space.Tool("ksam", "dump", name).Succeed())
}

func TestAFileReplacedWhileOpenKeepsItsChangesToItself(t *testing.T) {
	space := withSuccessor(t)
	old := mustShare(space, "STOCK")
	require.Equal(t, []codes.KSAM{0, 0}, []codes.KSAM{old.tryLock(), old.write("AAAAAAAAxx")})
	space.Run("sh", "-ec", "mv STOCK OLD; mv NEW STOCK").Succeed()
	for _, actor := range []*harness.Actor{old.Actor, space.Actor("other")} {
		o := opened{actor, harness.Filetable("STOCK", 2, 2)}
		require.Equal(t, codes.KSAMInUse, o.call("CKOPENSHR"))
		require.Contains(t, o.Message(), "was replaced while programs had it open")
	}
	require.Equal(t, []codes.KSAM{0, 0}, []codes.KSAM{old.write("BBBBBBBByy"), old.call("CKCLOSE")})
	require.Equal(t, []string{"AAAAAAAAxx", "BBBBBBBByy"}, recordsOf(space, "OLD"))
	require.Equal(t, []string{"NNNNNNNNxx"}, recordsOf(space, "STOCK"))
}

func TestTheLogThatAKillLeftServesItsOwnFileAlone(t *testing.T) {
	space := withSuccessor(t)
	old := mustShare(space, "STOCK")
	require.Equal(t, []codes.KSAM{0, 0}, []codes.KSAM{old.tryLock(), old.write("AAAAAAAAxx")})
	old.Kill()
	space.Run("sh", "-ec", "cp -a STOCK COPY; cp -a STOCK-wal COPY-wal; mv STOCK OLD; mv NEW STOCK").Succeed()
	o, status := share(space, "STOCK")
	require.Equal(t, codes.KSAMFailure, status)
	require.Contains(t, o.Message(), "STOCK-wal holds the last changes of an earlier file")
	space.Run("mv", "STOCK-wal", "OLD-wal").Succeed()
	for name, want := range map[string]string{"OLD": "AAAAAAAAxx", "COPY": "AAAAAAAAxx", "STOCK": "NNNNNNNNxx"} {
		require.Equal(t, []string{want}, recordsOf(space, name), name)
	}
}

func TestBuildReplacesTheFileThatAnOpenFinds(t *testing.T) {
	space := withSuccessor(t)
	space.With("DD_stock=NEW").Tool("ksam", "build", "--replace", strings.Replace(buildStock, "-32", "-64", 1)).Succeed()
	require.Contains(t, space.Tool("ksam", "info", "STOCK").Succeed(), "64 bytes")
	require.Equal(t, []string{"NNNNNNNNxx"}, recordsOf(space, "NEW"))
}

func TestANewFileTakesNothingFromAnOldOnesLog(t *testing.T) {
	t.Parallel()
	space := withStock(harness.NewSpace(t))
	o := mustShare(space, "STOCK")
	require.Equal(t, []codes.KSAM{0, 0}, []codes.KSAM{o.tryLock(), o.write("AAAAAAAAxx")})
	o.Kill()
	space.Run("rm", "STOCK").Succeed()
	require.Equal(t, "STOCK: ok, 0 records\n", withStock(space).Tool("ksam", "verify", "STOCK").Succeed())
}

// A second open and its close must leave the first its locks in SQLite, or
// another process would take the log from under it.
func TestASecondOpenInOneProcessCostsTheFirstNothing(t *testing.T) {
	t.Parallel()
	space := withStock(harness.NewSpace(t))
	first := mustShare(space, "STOCK")
	second := opened{first.Actor, harness.Filetable("STOCK", 2, 2)}
	require.Equal(t, []codes.KSAM{0, 0}, []codes.KSAM{second.call("CKOPENSHR"), second.call("CKCLOSE")})
	space.Tool("ksam", "verify", "STOCK").Succeed()
	require.Equal(t, []codes.KSAM{0, 0}, []codes.KSAM{first.tryLock(), first.write("AAAAAAAAxx")})
	require.Contains(t, space.Tool("ksam", "dump", "STOCK").Succeed(), "AAAAAAAA")
}

func TestAGroupsFolderIsSharedWhateverTheUmask(t *testing.T) {
	t.Parallel()
	space := harness.NewSpace(t).With("TOOL="+harness.Path(t, "build", "legacylock"), "BUILD="+buildStock)
	writer := space.Start("sh", "-ec", `mkdir data; chmod 2770 data; umask 077; "$TOOL" ksam build "$BUILD"
		cd data; "$TOOL" ksam build "$BUILD"; exec "$0" forks`, harness.CompileC(t, "testdata/plain.c"))
	writer.AwaitOutput("child refused")
	for name, want := range map[string]fs.FileMode{"STOCK": 0o600, "data/STOCK": 0o660, "data/STOCK-wal": 0o660, "data/STOCK-shm": 0o660} {
		info, err := os.Stat(filepath.Join(space.Dir, name))
		require.NoError(t, err)
		require.Equal(t, want, info.Mode(), name)
	}
}

func TestAnAccountThatMayOnlyRead(t *testing.T) {
	t.Parallel()
	plain := harness.CompileC(t, "testdata/plain.c")
	for _, closed := range []string{"data", "data/STOCK"} {
		space := harness.NewSpace(t).With("COB_FILE_PATH=data")
		space.Run("mkdir", "data").Succeed()
		withStock(space).Tool("ksam", "load", "STOCK", space.WriteFile("in", "AAAAAAAAxx")).Succeed()
		// A namespace with no mapping takes away root's right to ignore permissions.
		start := func(args ...string) *harness.Process {
			cmd := exec.Command(plain, args...)
			cmd.SysProcAttr = &syscall.SysProcAttr{Cloneflags: syscall.CLONE_NEWUSER}
			return space.StartCommand(cmd)
		}
		space.Run("chmod", "a-w", closed).Succeed()
		require.Regexp(t, "^status 9093 .*STOCK: no permission to write", start("calls").Succeed())
		reader := start("reads")
		reader.Say("AAAAAAAA")
		reader.AwaitOutput("AAAAAAAA 0")
		require.Equal(t, []string{"STOCK"}, strings.Fields(space.Run("ls", "-A", "data").Succeed()), "a reader leaves nothing in a writer's way")

		// The reader sees a writer that comes and goes.
		space.Run("chmod", "u+w", closed).Succeed()
		space.Tool("ksam", "load", "STOCK", space.WriteFile("in", "BBBBBBBBxx")).Succeed()
		reader.Say("BBBBBBBB")
		reader.AwaitOutput("BBBBBBBB 0")
		space.Tool("ksam", "load", "STOCK", space.WriteFile("in", "CCCCCCCCxx")).Succeed()
		reader.Say("CCCCCCCC")
		reader.AwaitOutput("CCCCCCCC 0")
		reader.Kill()

		space.Run("chmod", "0", "data/STOCK").Succeed()
		require.Regexp(t, "^status 9093 .*STOCK: no permission", start("reads").Succeed())
	}
}
