package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/legacylock/legacylock/internal/translate"
	"github.com/legacylock/legacylock/internal/translate/source"
)

// cobcLine is a command line for cobc, and what the translator must know of it.
type cobcLine struct {
	args []string
	// sources has the indexes of the COBOL sources among args.
	sources []int
	output  string
	options translate.Options
}

var (
	// cobcValueFlags take a value, which may be the next argument.
	cobcValueFlags = strings.Fields("o I L l A Q D K T t ext std conf ftab-width ftext-column ffold-copy dialect data-layer")
	// notCOBOL are the extensions of the files that cobc does not read as source.
	notCOBOL = strings.Fields(".c .i .s .o .a .so .sl")
)

func readCobcLine(args []string) (*cobcLine, error) {
	l := &cobcLine{}
	l.options.Format = source.Fixed
	for i := 0; i < len(args); i++ {
		first := i
		if arg := args[i]; arg == "-" || !strings.HasPrefix(arg, "-") {
			// A file that is not there is cobc's to report.
			if info, err := os.Stat(arg); arg == "-" || err == nil && !info.IsDir() && !slices.Contains(notCOBOL, filepath.Ext(arg)) {
				l.sources = append(l.sources, len(l.args))
			}
			l.args = append(l.args, arg)
			continue
		}
		name, value, hasValue := strings.Cut(strings.TrimLeft(args[i], "-"), "=")
		if slices.Contains(cobcValueFlags, name) && !hasValue {
			if i++; i == len(args) {
				return nil, exitError{exitUsage, fmt.Errorf("%s needs a value", args[first])}
			}
			value = args[i]
		} else if len(args[i]) > 2 && (args[i][1] == 'I' || args[i][1] == 'o') {
			name, value = args[i][1:2], args[i][2:]
		}
		if l.note(name, value); name != "dialect" && name != "data-layer" {
			l.args = append(l.args, args[first:i+1]...)
		}
	}
	l.options.Include = append(l.options.Include, copybookFolders()...)
	return l, checkOptions(&l.options)
}

// note keeps a flag that changes how the source reads.
func (l *cobcLine) note(name, value string) {
	switch o := &l.options; name {
	case "dialect":
		o.Dialect = translate.Dialect(value)
	case "data-layer":
		o.DataLayer = value
	case "o":
		l.output = value
	case "I":
		o.Include = append(o.Include, value)
	case "ext":
		o.Extensions = append(o.Extensions, "."+value)
	case "F", "free":
		o.Format = source.Free
	case "fixed":
		o.Format = source.Fixed
	case "fformat":
		o.Format = map[string]source.Format{"free": source.Free, "fixed": source.Fixed}[strings.ToLower(value)]
	case "ftab-width":
		o.TabWidth, _ = strconv.Atoi(value)
	case "ftext-column":
		o.TextColumn, _ = strconv.Atoi(value)
	case "fdebugging-line":
		o.DebuggingLines = true
	case "g", "d", "debug", "fec", "fsource-location", "ftrace", "ftraceall":
		o.LineMarks = true
	case "fmfcomment":
		o.StarComments = true
	case "ffold-copy":
		o.FoldCopy = map[string]func(string) string{"UPPER": strings.ToUpper, "LOWER": strings.ToLower}[strings.ToUpper(value)]
	}
}
