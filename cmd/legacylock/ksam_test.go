package main_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/legacylock/legacylock/codes"
	"github.com/legacylock/legacylock/internal/harness"
)

func buildParts(s *harness.Space) {
	s.Tool("ksam", "build", "PARTS", "--record-size", "8", "--key", "B,1,2", "--key", "N,3,2,DUP", "--key", "B,5,1", "--limit", "4").Succeed()
}

func requireKSAMFailure(t *testing.T, p *harness.Process, status int, says string) {
	t.Helper()
	require.Equal(t, status, p.Wait(), p.Stderr())
	require.Contains(t, p.Stderr(), says)
	require.Empty(t, p.Stdout())
}

func TestKSAMLoadIsAllOrNothing(t *testing.T) {
	t.Parallel()
	harness.EachBackend(t, func(t *testing.T, s *harness.Space) {
		buildParts(s)
		s.Tool("ksam", "load", "PARTS", s.WriteFile("in", "\uFEFFZZ01z\r\n\x1a")).Succeed()
		for input, says := range map[string]string{
			"AA01a\nBB01b too long\n":      "record 2: the line has 14 bytes, and the file's records have 8",
			"AA01a\n\nAA02b\n":             "record 2: PARTS: a record has that value of the unique key B,1,2",
			"AA01a\nBB01z\n":               "record 2: PARTS: a record has that value of the unique key B,5,1",
			"\nAA01a\nBBx1b\n":             `line 3, record 2: key N,3,2,DUP holds "x1", which is not a number`,
			"AA01a\nBB\n":                  `record 2: key N,3,2,DUP holds "  "`,
			"AA01a\nBB01b\nCC01c\nDD01d\n": "record 4: PARTS: the file is at its limit of 4 records",
			"A\x00A\x000\x001\x00":         "UTF-16",
		} {
			requireKSAMFailure(t, s.Tool("ksam", "load", "PARTS", s.WriteFile("in", input)), 1, says)
		}
		requireKSAMFailure(t, s.Tool("ksam", "load", "--fixed", "PARTS", s.WriteFile("in", "AA01a   BB0")), 1, "record 2: it is cut short, with 3 of its 8 bytes")
		requireKSAMFailure(t, s.Tool("ksam", "load", "PARTS", "absent"), 1, "absent")
		requireKSAMFailure(t, s.Tool("ksam", "load", "PARTS", "."), 1, "is a directory")
		require.Contains(t, s.Tool("ksam", "load", "PARTS").Stderr(), "holds no records")
		require.Equal(t, "ZZ01z   \n", s.Tool("ksam", "dump", "PARTS").Succeed())
	})
}

func TestKSAMFixedMovesEveryByte(t *testing.T) {
	t.Parallel()
	harness.EachBackend(t, func(t *testing.T, s *harness.Space) {
		var records []byte
		for n := range 256 {
			records = append(records, 0xFF, 0xFE, byte(n), byte(n))
		}
		s.Tool("ksam", "build", "BYTES", "--record-size", "4", "--key", "B,3,1", "--binary").Succeed()
		s.Tool("ksam", "load", "--fixed", "BYTES", s.WriteFile("in", string(records))).Succeed()
		require.Equal(t, string(records), s.Tool("ksam", "dump", "--fixed", "BYTES").Succeed())

		buildParts(s)
		s.Tool("ksam", "load", "--fixed", "PARTS", s.WriteFile("in", "AA01a   BB01b \n ")).Succeed()
		requireKSAMFailure(t, s.Tool("ksam", "dump", "PARTS"), 1, "record 2 holds a line end; use --fixed")
	})
}

func TestKSAMHasRoomForTheLongestRecordAndSixteenKeys(t *testing.T) {
	t.Parallel()
	harness.EachBackend(t, func(t *testing.T, s *harness.Space) {
		build := []string{"ksam", "build", "WIDE", "--record-size", "32767"}
		for n := range 16 {
			build = append(build, "--key", fmt.Sprintf("B,%d,255", 32513-n))
		}
		s.Tool(build...).Succeed()
		lines := strings.Repeat("a", 32767) + "\n" + strings.Repeat("b", 32767) + "\n" + strings.Repeat("c", 32767) + "\n"
		s.Tool("ksam", "load", "WIDE", s.WriteFile("in", lines)).Succeed()
		require.Equal(t, lines, s.Tool("ksam", "dump", "WIDE").Succeed())
		require.Contains(t, s.Tool("ksam", "verify", "WIDE").Succeed(), "ok, 3 records")
	})
}

func TestKSAMLoadWaitsForTheLockAndAKillLoadsNothing(t *testing.T) {
	t.Parallel()
	harness.EachBackend(t, func(t *testing.T, s *harness.Space) {
		s.Tool("ksam", "build", "PARTS", "--record-size", "8", "--key", "B,1,8").Succeed()
		holder, table, status := s.Actor("holder"), harness.Filetable("PARTS", 2, 2), make([]byte, 2)
		holder.Call("CKOPENSHR", table, status)
		holder.Call("CKLOCK", table, status, harness.Half(0))
		load := s.Start(harness.Path(t, "build", "legacylock"), "ksam", "load", "PARTS")
		load.AwaitWaiting()
		holder.Call("CKUNLOCK", table, status)
		// This is more than a pipe and the load's buffers hold, so most of it is stored.
		var lines strings.Builder
		for n := range 30_000 {
			fmt.Fprintf(&lines, "%08d\n", n)
		}
		load.Say(lines.String())
		holder.Call("CKLOCK", table, status, harness.Half(0))
		require.Equal(t, codes.KSAMLockDenied, harness.KSAMStatus(status))
		load.Kill()
		require.Contains(t, s.Tool("ksam", "verify", "PARTS").Succeed(), "ok, 0 records")
	})
}

func TestKSAMBuildOverwritesNothingUnasked(t *testing.T) {
	t.Parallel()
	s := harness.NewSpace(t)
	s.WriteFile("NOTES", "keep me")
	requireKSAMFailure(t, s.Tool("ksam", "build", "BUILD", "NOTES;KEY=B,1,2"), 1, "--replace")
	require.Equal(t, "keep me", s.Run("cat", "NOTES").Succeed())
	s.Tool("ksam", "build", "--replace", "BUILD NOTES;KEY=B,1,2").Succeed()
	requireKSAMFailure(t, s.Tool("ksam", "build", "--replace", "BUILD ./space;KEY=B,1,2"), 1, "is not a plain file")
	require.Equal(t, "NOTES\nspace\n", s.Run("ls", "-A").Succeed())

	s.With("DD_MAPPED=elsewhere").Tool("ksam", "build", "mapped", "--record-size", "1", "--key", "B,1,1").Succeed()
	require.Contains(t, s.Tool("ksam", "info", "elsewhere").Succeed(), "1 bytes")
	for args, says := range map[string]string{
		"F":                             "--record-size and --key",
		"F --record-size 0 --key B,1,1": "record size is 0",
		"F --record-size 4 --key B,1,5": "key B,1,5: it ends past",
		"F --record-size 4 --key B,1,1 --limit 0": "--limit",
		"BUILD F;KEY=B,1,1 --binary":              "whole layout",
	} {
		requireKSAMFailure(t, s.Tool(strings.Fields("ksam build "+args)...), 2, says)
	}
}

func TestKSAMOnATerminal(t *testing.T) {
	t.Parallel()
	s := harness.NewSpace(t).With("TOOL="+harness.Path(t, "build", "legacylock"), "SHELL=/bin/sh")
	buildParts(s)
	s.WriteFile("in", "AA01\x1b[2J\nBB01b\n")
	shown := s.Start("script", "--quiet", "--return", "--command", `"$TOOL" ksam load PARTS in; "$TOOL" ksam dump PARTS`, "/dev/null").Succeed()
	require.Regexp(t, `loading: 0 records, \d+%.*loaded 2 records\r\nAA01\\x1b\[2J\r\n`, shown)
	require.Empty(t, s.Tool("ksam", "load", "PARTS", s.WriteFile("in", "CC01c")).Stderr(), "there is no progress without one")
}
