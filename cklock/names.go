package cklock

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/legacylock/legacylock/codes"
	"github.com/legacylock/legacylock/internal/record"
)

// candidates returns what a name may stand for, in the order to try. mapped says
// that the last comes from a variable: the search ends there, because a file
// that a job names and that is missing must not turn into another.
func candidates(name string, getenv func(string) string) (names []string, mapped bool) {
	if first, rest, isPath := strings.Cut(name, "/"); isPath {
		if dir := equation(first, getenv); dir != "" {
			return []string{dir + "/" + rest}, true
		}
		return []string{name}, false
	}
	dir := strings.TrimRight(getenv("COB_FILE_PATH"), " ")
	for _, spelling := range []string{name, inASCII(name, strings.ToUpper), inASCII(name, strings.ToLower)} {
		if value := equation(spelling, getenv); value != "" {
			return append(names, value), true
		}
		if dir != "" {
			spelling = dir + "/" + spelling
		}
		if !slices.Contains(names, spelling) {
			names = append(names, spelling)
		}
	}
	return names, false
}

// inASCII changes the case of ASCII letters, and leaves other bytes alone.
func inASCII(name string, change func(string) string) string {
	var out strings.Builder
	for i := range len(name) {
		if name[i] < 0x80 {
			out.WriteString(change(name[i : i+1]))
		} else {
			out.WriteByte(name[i])
		}
	}
	return out.String()
}

// equation returns the value of the variable that stands in for a :FILE command.
func equation(name string, getenv func(string) string) string {
	if name = strings.TrimPrefix(name, "$"); name == "" || name[0] == '.' {
		return ""
	}
	for _, spelling := range []string{name, variableName(name)} {
		for _, prefix := range []string{"DD_", "dd_", ""} {
			if value := strings.TrimRight(getenv(prefix+spelling), " "); value != "" {
				return value
			}
		}
	}
	return ""
}

// variableName spells a name so that a shell can set it.
func variableName(name string) string { return strings.NewReplacer(".", "_", "-", "_").Replace(name) }

func (fs *Files) candidates(name string) (names []string, mapped bool, err error) {
	if name == "" {
		return nil, false, fmt.Errorf("%w: the file's name is blank", codes.ErrParameter)
	}
	names, mapped = candidates(name, fs.task.Settings.Getenv)
	return names, mapped, nil
}

func (fs *Files) find(name string) (record.Identity, error) {
	names, mapped, err := fs.candidates(name)
	if err != nil {
		return record.Identity{}, err
	}
	for _, candidate := range names {
		if identity, err := fs.store.Find(candidate); !errors.Is(err, record.ErrNoFile) {
			return identity, err
		}
	}
	where, advice := "", "set DD_"+variableName(name)+", or "
	if mapped {
		where, advice = " as "+names[len(names)-1], "correct its variable, or "
	} else if strings.Contains(name, "/") {
		advice = ""
	} else if names[0] != name {
		where = " in COB_FILE_PATH"
	}
	return record.Identity{}, fmt.Errorf(`%s: %w%s; %smake it with "legacylock ksam build"`, name, record.ErrNoFile, where, advice)
}
