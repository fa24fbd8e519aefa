package main

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/legacylock/legacylock/internal/translate"
	"github.com/legacylock/legacylock/internal/translate/source"
)

type translateVerbs struct {
	Translate translateVerb `cmd:"" help:"Turn a COBOL source's locking statements into calls."`
	Cobc      cobcVerb      `cmd:"" passthrough:"" help:"Translate, then compile and link with GnuCOBOL."`
}

type translateVerb struct {
	Source     string   `arg:"" help:"The COBOL source, or - for standard input."`
	Output     string   `short:"o" placeholder:"FILE" help:"Write to this file, not to standard output."`
	Include    []string `short:"I" sep:"none" placeholder:"FOLDER" help:"Look for copybooks here too. May be repeated."`
	Dialect    string   `placeholder:"idms|codasyl" help:"The database, where the source does not show it."`
	DataLayer  string   `placeholder:"PROGRAM" help:"Call this program with the verb before each COMMIT, ROLLBACK, FINISH and SYNCPOINT."`
	Free       bool     `xor:"format" help:"The source is in free format. Without this or --fixed, its lines show which."`
	Fixed      bool     `xor:"format" help:"The source is in fixed format."`
	TabWidth   int      `default:"8" help:"Columns between tab stops."`
	TextColumn int      `default:"72" help:"The last column of fixed-format code."`
}

func init() {
	examples["translate"] = []string{"legacylock translate payrun.cbl -I copybooks -o payrun.cob", "legacylock translate --dialect idms --data-layer STORE posting.cbl"}
	examples["cobc"] = []string{"legacylock cobc -x payrun.cbl", "legacylock cobc -x -std=ibm -I copybooks --data-layer STORE payrun.cbl store.cbl"}
}

func (translateVerb) Help() string {
	return "The locking statements of CICS, IDMS and CODASYL programs become calls of the library. Everything else stays as it is."
}

func (v *translateVerb) Run() error {
	options := translate.Options{DataLayer: v.DataLayer, Dialect: translate.Dialect(v.Dialect)}
	options.TabWidth, options.TextColumn = v.TabWidth, v.TextColumn
	options.Include = slices.Concat(v.Include, copybookFolders(), []string{filepath.Dir(v.Source)})
	if v.Free {
		options.Format = source.Free
	} else if v.Fixed {
		options.Format = source.Fixed
	}
	if err := cmp.Or(checkOptions(&options), protectSource(v.Source, v.Output)); err != nil {
		return err
	}
	result, err := translateSource(v.Source, options)
	if err != nil {
		return err
	}
	if v.Output == "" || v.Output == "-" {
		_, err = os.Stdout.Write(result.Text)
		return err
	}
	if err := writeWhole(v.Output, result.Text); err != nil {
		if cause := errors.Unwrap(err); cause != nil {
			err = cause
		}
		return fmt.Errorf("%s cannot be written: %w", v.Output, err)
	}
	return nil
}

func checkOptions(options *translate.Options) error {
	if err := options.Check(); err != nil {
		return exitError{exitUsage, err}
	}
	return nil
}

// copybookFolders returns the folders that cobc takes from the environment.
func copybookFolders() []string {
	return append(filepath.SplitList(os.Getenv("COB_COPY_DIR")), filepath.SplitList(os.Getenv("COBCPY"))...)
}

func protectSource(path, output string) error {
	in, _ := os.Stat(path)
	if out, err := os.Stat(output); err == nil && os.SameFile(in, out) {
		return fmt.Errorf("%s: the output would replace the source; name another file with -o", path)
	}
	return nil
}

// translateSource translates a file or standard input, and prints the diagnostics.
func translateSource(path string, options translate.Options) (result translate.Result, err error) {
	if path != "-" {
		result, err = translate.File(path, options)
	} else if text, readErr := io.ReadAll(io.LimitReader(os.Stdin, source.MaxSize+1)); readErr != nil {
		return result, readErr
	} else {
		result, err = translate.Text("<stdin>", string(text), options)
	}
	messages := bufio.NewWriter(os.Stderr)
	for _, d := range result.Diagnostics {
		fmt.Fprintln(messages, d)
	}
	_ = messages.Flush()
	if errors.Is(err, translate.ErrSource) {
		err = exitError{status: exitFailure}
	}
	return result, err
}

// writeWhole leaves no partial file for make to take as up to date.
func writeWhole(path string, text []byte) error {
	if info, err := os.Lstat(path); err == nil && !info.Mode().IsRegular() {
		return os.WriteFile(path, text, 0o666)
	}
	partial := filepath.Join(filepath.Dir(path), fmt.Sprint(".legacylock-", os.Getpid()))
	defer os.Remove(partial)
	if err := os.WriteFile(partial, text, 0o666); err != nil {
		return err
	}
	return os.Rename(partial, path)
}
