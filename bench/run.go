package main

import (
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"time"
)

// run is one suite's scratch folder, which is also its programs' working folder
// and holds their lock space.
type run struct {
	root, dir string
	env       []string
}

func check(err error) {
	if err != nil {
		log.Fatal("bench: ", err)
	}
}

func newRun() *run {
	root, err := os.Getwd()
	check(err)
	dir, err := os.MkdirTemp("", "legacylock-bench-")
	check(err)
	env := slices.DeleteFunc(os.Environ(), func(variable string) bool { return strings.HasPrefix(variable, "LEGACYLOCK_") })
	return &run{root, dir, append(env, "LEGACYLOCK_DIR="+filepath.Join(dir, "space"), "LD_LIBRARY_PATH="+filepath.Join(root, "build"))}
}

func (r *run) close() { check(os.RemoveAll(r.dir)) }

// tool is the path of legacylock.
func (r *run) tool() string { return filepath.Join(r.root, "build", "legacylock") }

func (r *run) command(program string, args ...string) *exec.Cmd {
	cmd := exec.Command(program, args...)
	cmd.Dir, cmd.Env, cmd.Stderr = r.dir, slices.Clone(r.env), os.Stderr
	return cmd
}

// result is what a program printed and what it cost.
type result struct {
	output  string
	elapsed time.Duration
	peakMB  float64
}

// execute runs a command that must succeed.
func execute(cmd *exec.Cmd) result {
	start := time.Now()
	out, err := cmd.Output()
	if err != nil {
		log.Fatalf("bench: %v: %v\n%s", cmd.Args, err, out)
	}
	return result{string(out), time.Since(start), float64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss) / 1024}
}

// figures runs a program that prints lines of "name number".
func (r *run) figures(program string, args ...string) map[string]float64 {
	figures := map[string]float64{}
	for line := range strings.Lines(execute(r.command(program, args...)).output) {
		name, number, _ := strings.Cut(line, " ")
		value, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
		check(err)
		figures[name] = value
	}
	return figures
}

// compile builds a C or COBOL file of bench/testdata against the library.
func (r *run) compile(source string, flags ...string) string {
	program := filepath.Join(r.dir, strings.TrimSuffix(source, filepath.Ext(source)))
	compiler, args := "cobc", []string{"-x", "-O2", "-fstatic-call"}
	if filepath.Ext(source) == ".c" {
		compiler, args = "gcc", []string{"-O2", "-Wall", "-Wextra", "-Werror", "-pthread"}
	}
	args = append(args, "-o", program, "-I"+filepath.Join(r.root, "include"), filepath.Join(r.root, "bench", "testdata", source))
	execute(r.command(compiler, append(append(args, flags...), "-L"+filepath.Join(r.root, "build"), "-llegacylock")...))
	return program
}

// show prints a figure that has no target.
func show(what string, value float64, unit string) { fmt.Println(row(what, value, unit)) }

// atMost prints a figure that should not be above target.
func atMost(what string, value float64, unit string, target float64) {
	fmt.Printf("%s at most %g%s\n", row(what, value, unit), target, missed(value > target))
}

// atLeast prints a figure that should not be below target.
func atLeast(what string, value float64, unit string, target float64) {
	fmt.Printf("%s at least %g%s\n", row(what, value, unit), target, missed(value < target))
}

func row(what string, value float64, unit string) string {
	digits := 2
	if value >= 100 {
		digits = 0
	}
	return fmt.Sprintf("  %-68s %10.*f %-6s", what, digits, value, unit)
}

func missed(yes bool) string {
	if yes {
		return "  MISSED"
	}
	return ""
}
