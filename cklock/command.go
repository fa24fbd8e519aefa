package cklock

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/legacylock/legacylock/internal/record"
)

// buildOptions lists what MPE/iX's BUILD and KSAMUTIL's take. Those with no
// function are about devices, blocks and labels, and mean nothing here.
var buildOptions = []struct {
	names []string
	set   func(layout *record.Layout, value string) error
}{
	{[]string{"REC"}, setRecord},
	{[]string{"DISC"}, setLimit},
	{[]string{"KEY"}, addKeys},
	{[]string{"MSG", "CIR", "RIO", "SPOOL"}, func(*record.Layout, string) error { return errors.New("that is not a KSAM file") }},
	{[]string{
		"KSAM", "KSAMXL", "KSAM64", "KEYFILE", "KEYENTRIES", "KEYDEV", "DEV", "CODE", "TEMP", "SAVE", "LABELS", "ULABEL",
		"FIRSTREC", "REUSE", "NOREUSE", "LANG", "DEFBLK", "OPTMBLK", "CCTL", "NOCCTL", "NORIO", "STD",
	}, nil},
}

// prompts are what a job or a listing has before a command.
const prompts = ":!> \t"

// IsBuild reports whether text is a command rather than a file's name.
func IsBuild(text string) bool {
	words := strings.Fields(strings.TrimLeft(text, prompts))
	return strings.Contains(text, "\n") || len(words) > 1 && strings.EqualFold(words[0], "BUILD")
}

// ParseBuild reads one BUILD command, of MPE/iX or of KSAMUTIL.
func ParseBuild(text string) (name string, layout record.Layout, err error) {
	commands, err := joinLines(text)
	if err != nil {
		return "", layout, err
	}
	if len(commands) == 0 {
		return "", layout, errors.New("the text is empty; give a BUILD command")
	}
	if len(commands) > 1 {
		return "", layout, fmt.Errorf("the text has %d commands; give one BUILD, with & at the end of each line that goes on", len(commands))
	}
	parts := splitOptions(commands[0])
	words := strings.Fields(parts[0])
	if len(words) != 2 || !strings.EqualFold(words[0], "BUILD") {
		return "", layout, fmt.Errorf(`expected "BUILD NAME;" and found %q`, parts[0])
	}
	// MPE's defaults, but for its limit of 1,023 records.
	layout = record.Layout{RecordSize: 256, Binary: true}
	for _, part := range parts[1:] {
		if err := setOption(&layout, part); err != nil {
			return "", layout, fmt.Errorf("%s: %w", strings.TrimSpace(part), err)
		}
	}
	if len(layout.Keys) == 0 {
		return "", layout, errors.New("the BUILD has no KEY=, and a KSAM file needs one")
	}
	return fileName(words[1]), layout, CheckLayout(layout)
}

// fileName drops a lockword, and raises the case as MPE does for all but a path.
func fileName(name string) string {
	if name[0] == '/' || name[0] == '.' {
		return name
	}
	if file, rest, hasLockword := strings.Cut(name, "/"); hasLockword {
		name = file
		if _, group, qualified := strings.Cut(rest, "."); qualified {
			name += "." + group
		}
	}
	return inASCII(name, strings.ToUpper)
}

// joinLines returns the commands in text, without comments and continuations.
func joinLines(text string) (commands []string, err error) {
	var command string
	continued := false
	for line := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == '\n' || r == '\r' }) {
		// The editor numbers a job's lines in columns 73 to 80.
		if len(line) == 80 && strings.Trim(line[72:], "0123456789") == "" {
			line = line[:72]
		}
		if line = strings.TrimSpace(strings.TrimLeft(line, prompts)); line == "" {
			continue
		}
		if strings.ContainsFunc(line, func(r rune) bool { return r < ' ' && r != '\t' }) {
			return nil, fmt.Errorf("%q holds a control character, such as a terminal's colour code; remove it", line)
		}
		if line, continued = strings.CutSuffix(line, "&"); continued {
			command += line
			continue
		}
		if command += line; command[0] != '#' && !strings.EqualFold(strings.Fields(command)[0], "COMMENT") {
			commands = append(commands, command)
		}
		command = ""
	}
	if continued {
		return nil, errors.New("the last line ends with &, so part of the command is missing")
	}
	return commands, nil
}

// splitOptions splits at the semicolons that are outside parentheses.
func splitOptions(command string) (parts []string) {
	start, inside := 0, false
	for i, r := range command {
		switch {
		case r == '(' || r == ')':
			inside = r == '('
		case r == ';' && !inside:
			parts, start = append(parts, command[start:i]), i+1
		}
	}
	return append(parts, command[start:])
}

func setOption(layout *record.Layout, option string) error {
	name, value, _ := strings.Cut(strings.ToUpper(option), "=")
	if name = strings.TrimSpace(name); name == "" && value == "" {
		return nil
	}
	for _, known := range buildOptions {
		if !slices.Contains(known.names, name) {
			continue
		}
		if known.set != nil {
			return known.set(layout, strings.TrimSpace(value))
		}
		if strings.Contains(value, "=") {
			return errors.New("a semicolon is missing")
		}
		return nil
	}
	return errors.New("BUILD has no such option; several keys go in one KEY=(...;...), or each in a KEY= of its own")
}

// positional returns the first count values of a list, of which any may be left out.
func positional(list string, count int) ([]string, error) {
	values := strings.Split(list, ",")
	if len(values) > count || strings.Contains(list, "=") {
		return nil, fmt.Errorf("it takes at most %d values; a semicolon may be missing", count)
	}
	for i := range values {
		values[i] = strings.TrimSpace(values[i])
	}
	return append(values, make([]string, count-len(values))...), nil
}

// setRecord reads size, blocking, format and type.
func setRecord(layout *record.Layout, list string) error {
	values, err := positional(list, 4)
	if err != nil {
		return err
	}
	size, badSize := strconv.ParseInt(cmp.Or(values[0], "128"), 10, 32)
	_, badBlocking := strconv.Atoi(cmp.Or(values[1], "1"))
	switch {
	case badSize != nil || badBlocking != nil:
		return errors.New("write it as REC=SIZE,BLOCKING,F,ASCII; a negative size is bytes, and a positive one is 16-bit words")
	case values[2] != "" && values[2] != "F":
		return errors.New("only fixed-length records (F) are supported")
	case values[3] != "" && values[3] != "ASCII" && values[3] != "BINARY":
		return errors.New("the last value must be ASCII or BINARY")
	}
	layout.RecordSize, layout.Binary = int(max(-size, 2*size)), values[3] != "ASCII"
	return nil
}

// setLimit reads the number of records, and passes over the extents.
func setLimit(layout *record.Layout, list string) error {
	values, err := positional(list, 3)
	if err != nil || values[0] == "" {
		return err
	}
	if layout.Limit, err = strconv.ParseInt(values[0], 10, 64); err != nil || layout.Limit < 1 {
		return errors.New("the first value is the most records, a whole number above 0")
	}
	// A limit with a thousands separator would otherwise pass for extents.
	for _, extents := range values[1:] {
		if n, err := strconv.Atoi(cmp.Or(extents, "1")); err != nil || n > 32 || len(extents) > 2 {
			return errors.New("after the records come numbers of extents, up to 32; write the records without commas")
		}
	}
	return nil
}

func addKeys(layout *record.Layout, list string) error {
	if strings.HasPrefix(list, "^") {
		return errors.New("put that file's keys in the command itself")
	}
	if inner, opened := strings.CutPrefix(list, "("); opened {
		var closed bool
		if list, closed = strings.CutSuffix(inner, ")"); !closed {
			return errors.New("it does not end with a closing parenthesis")
		}
	}
	for text := range strings.SplitSeq(strings.TrimRight(list, "; "), ";") {
		key, err := ParseKey(text)
		if err != nil {
			return err
		}
		layout.Keys = append(layout.Keys, key)
	}
	return nil
}
