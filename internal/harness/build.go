// Package harness drives the built library from tests: through purego in helper
// processes, from COBOL and C programs, and from scenario files. README.md
// describes the scenarios.
package harness

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"
)

var root = sync.OnceValues(func() (string, error) {
	dir, err := os.Getwd()
	for ; err == nil && dir != "/"; dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir, build(dir)
		}
	}
	return "", fmt.Errorf("not inside the project: %w", err)
})

// build brings build/ up to date, for one test package at a time.
func build(dir string) error {
	makefile, err := os.Open(filepath.Join(dir, "Makefile"))
	if err != nil {
		return err
	}
	defer makefile.Close()
	if err := unix.Flock(int(makefile.Fd()), unix.LOCK_EX); err != nil {
		return err
	}
	if out, err := exec.Command("make", "-C", dir, "all", "build/actor").CombinedOutput(); err != nil {
		return fmt.Errorf("make: %w\n%s", err, out)
	}
	return nil
}

// Path returns a path within the project, which has been built.
func Path(t testing.TB, elements ...string) string {
	t.Helper()
	dir, err := root()
	require.NoError(t, err)
	return filepath.Join(append([]string{dir}, elements...)...)
}

// Library returns the path of the built library.
func Library(t testing.TB) string { return Path(t, "build", "liblegacylock.so") }

// LinkFlags returns what a C compiler needs to link with the built library.
func LinkFlags(t testing.TB) []string {
	return []string{"-L" + Path(t, "build"), "-Wl,-rpath," + Path(t, "build"), "-llegacylock"}
}

// Compile runs a compiler that must succeed, and returns the program, which is
// named after name.
func Compile(t testing.TB, name, compiler string, args ...string) string {
	t.Helper()
	program := filepath.Join(t.TempDir(), name)
	out, err := exec.Command(compiler, append([]string{"-o", program, "-I" + Path(t, "include")}, args...)...).CombinedOutput()
	require.NoError(t, err, "%s %v\n%s", compiler, args, out)
	return program
}

func stem(source string) string {
	return filepath.Base(source[:len(source)-len(filepath.Ext(source))])
}

// CompileC builds a C program against the library. More sources and flags may follow.
func CompileC(t testing.TB, source string, more ...string) string {
	t.Helper()
	args := append([]string{"-std=gnu99", "-O1", "-Wall", "-Wextra", "-Werror", "-pthread", source}, more...)
	return Compile(t, stem(source), "gcc", append(args, LinkFlags(t)...)...)
}

// CompileCOBOL builds a COBOL program against the library, with static calls.
// More sources and flags may follow.
func CompileCOBOL(t testing.TB, source string, more ...string) string {
	t.Helper()
	args := append([]string{"-x", "-fstatic-call", source}, more...)
	return Compile(t, stem(source), "cobc", append(args, "-L"+Path(t, "build"), "-Q", "-Wl,-rpath,"+Path(t, "build"), "-llegacylock")...)
}
