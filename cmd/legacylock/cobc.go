package main

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"

	"github.com/alecthomas/kong"

	"github.com/legacylock/legacylock/internal/step"
	"github.com/legacylock/legacylock/internal/translate/source"
)

type cobcVerb struct {
	Args []string `arg:"" optional:"" help:"cobc's own flags and files, and --dialect and --data-layer as for translate."`
}

func (cobcVerb) Help() string {
	return "The program finds the library with no environment set. Errors name your own files and lines, and the exit status is cobc's."
}

func (v *cobcVerb) Run(ctx *kong.Context) error {
	if len(v.Args) == 0 {
		return exitError{exitUsage, errors.New("cobc needs a source, as in: legacylock cobc -x payrun.cbl")}
	}
	if slices.Contains(v.Args, "--help") || slices.Contains(v.Args, "-h") {
		return ctx.PrintUsage(false)
	}
	status, err := v.compile()
	if err == nil && status != 0 {
		return exitError{status: status}
	}
	return err
}

func (v *cobcVerb) compile() (status int, err error) {
	line, err := readCobcLine(v.Args)
	if err != nil {
		return 0, err
	}
	flags, err := libraryFlags()
	if err != nil {
		return 0, err
	}
	compiler, err := exec.LookPath("cobc")
	if err != nil {
		return 0, exitError{step.NotFound, errors.New("cobc is not on the PATH; install GnuCOBOL (on Debian: apt-get install gnucobol3)")}
	}
	scratch, err := os.MkdirTemp("", "legacylock-")
	if err != nil {
		return 0, err
	}
	defer os.RemoveAll(scratch)
	origins := lineOrigins{}
	for _, n := range line.sources {
		if err := line.translate(n, scratch, origins); err != nil {
			return 0, err
		}
	}
	return runCobc(exec.Command(compiler, append(line.args, flags...)...), origins)
}

// translate puts the translation of a source in its place on the command line.
// The file keeps its name, from which cobc makes the program's.
func (l *cobcLine) translate(n int, scratch string, origins lineOrigins) error {
	path, name := l.args[n], filepath.Base(l.args[n])
	if path == "-" {
		name = "a.cob"
	}
	if err := protectSource(path, cmp.Or(l.output, strings.TrimSuffix(name, filepath.Ext(name)))); err != nil {
		return err
	}
	result, err := translateSource(path, l.options)
	// A pipe has been read, so cobc needs a copy even of an unchanged source.
	if info, _ := os.Stat(path); err != nil || result.Origins == nil && path != "-" && info != nil && info.Mode().IsRegular() {
		return err
	}
	l.args[n] = filepath.Join(scratch, strconv.Itoa(n), name)
	origins[l.args[n]] = translatedFile{path, result.Origins}
	if err := os.Mkdir(filepath.Dir(l.args[n]), 0o700); err != nil {
		return err
	}
	return os.WriteFile(l.args[n], result.Text, 0o600)
}

// libraryFlags finds the library beside the tool, as in a checkout, or under
// the tool's prefix, as when it is installed.
func libraryFlags() ([]string, error) {
	tool, err := os.Executable()
	if err == nil {
		tool, err = filepath.EvalSymlinks(tool)
	}
	if err != nil {
		return nil, fmt.Errorf("the tool cannot find its own folder: %w", err)
	}
	prefix := filepath.Dir(filepath.Dir(tool))
	folders := []string{filepath.Dir(tool), filepath.Join(prefix, "lib")}
	for _, folder := range folders {
		library := filepath.Join(folder, "liblegacylock.so")
		if _, err := os.Stat(library); err != nil {
			continue
		}
		// A CALL is resolved when it runs, so the linker sees no use of the library
		// and would drop it. -fstatic-call would mend that, but break the user's own
		// dynamic calls.
		link := "-Wl,--push-state,--no-as-needed " + forCobcShell(library) + " -Wl,--pop-state -Xlinker -rpath -Xlinker " + forCobcShell(folder)
		flags := []string{"-Q", link}
		for _, include := range []string{"include", "include/legacylock"} {
			if info, err := os.Stat(filepath.Join(prefix, include)); err == nil && info.IsDir() {
				flags = append(flags, "-I", filepath.Join(prefix, include))
			}
		}
		return flags, nil
	}
	return nil, fmt.Errorf("liblegacylock.so is not in %s or %s; run make, or install the library with the tool", folders[0], folders[1])
}

// forCobcShell quotes a word for the shell through which cobc links. cobc
// escapes dollar signs itself.
func forCobcShell(word string) string {
	return `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`, "`", "\\`").Replace(word) + `"`
}

// runCobc returns cobc's exit status. A signal goes to cobc, so that the
// scratch folder is removed once cobc has stopped.
func runCobc(cmd *exec.Cmd, origins lineOrigins) (int, error) {
	cmd.Stdin, cmd.Stdout = os.Stdin, os.Stdout
	messages, err := cmd.StderrPipe()
	if err != nil {
		return 0, err
	}
	signals := step.Signals()
	if err := cmd.Start(); err != nil {
		return 0, exitError{step.CannotRun, err}
	}
	go func() {
		for s := range signals {
			_ = cmd.Process.Signal(s)
		}
	}()
	for reader := bufio.NewReader(messages); err == nil; {
		var message string
		message, err = reader.ReadString('\n')
		_, _ = io.WriteString(os.Stderr, origins.restore(message))
	}
	if err := cmd.Wait(); cmd.ProcessState == nil {
		return 0, err
	}
	if status, ok := cmd.ProcessState.Sys().(syscall.WaitStatus); ok && status.Signaled() {
		return step.Signalled + int(status.Signal()), nil
	}
	return cmd.ProcessState.ExitCode(), nil
}

// lineOrigins has the translated files, by their paths in the scratch folder.
type lineOrigins map[string]translatedFile

type translatedFile struct {
	path  string
	lines []source.Position
}

// restore puts the user's own file and line in a message of cobc's.
func (origins lineOrigins) restore(message string) string {
	for scratch, file := range origins {
		before, after, found := strings.Cut(message, scratch)
		if !found {
			continue
		}
		// The line follows a colon, or a bracket in Microsoft's style.
		place, rest := file.path, strings.TrimLeft(after[min(1, len(after)):], "0123456789")
		if n, err := strconv.Atoi(after[min(1, len(after)) : len(after)-len(rest)]); err == nil && n > 0 && len(file.lines) > 0 {
			origin := file.lines[min(n, len(file.lines))-1]
			place, after = origin.Path+after[:1]+strconv.Itoa(origin.Line), rest
		}
		return before + place + origins.restore(after)
	}
	return message
}
