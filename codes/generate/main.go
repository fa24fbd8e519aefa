// Generate rewrites the marked parts of include/ and docs/ from package codes.
//
// A part lies between a line that holds "generated: SET" and the next that
// holds "end generated". The file's extension says how it is written.
package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/legacylock/legacylock/codes"
)

func main() {
	stale, err := staleFiles(os.Args[len(os.Args)-1])
	for path, text := range stale {
		if err == nil {
			err = os.WriteFile(path, []byte(text), 0o644)
		}
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "generate:", err)
		os.Exit(1)
	}
}

var marked = regexp.MustCompile(`(?m)^(.*generated: ([a-z-]+).*\n)(?:.*\n)*?(.*end generated)`)

var writers = map[string]func(codes.Set) string{".h": cConstants, ".cpy": conditionNames, ".md": markdownTable}

// staleFiles returns the right text of each file under root that differs from it.
func staleFiles(root string) (map[string]string, error) {
	stale := map[string]string{}
	for _, pattern := range []string{"include/*.h", "include/*.cpy", "docs/*.md"} {
		paths, err := filepath.Glob(filepath.Join(root, pattern))
		if err != nil {
			return nil, err
		}
		for _, path := range paths {
			old, err := os.ReadFile(path)
			if err != nil {
				return nil, err
			}
			text, err := fill(string(old), writers[filepath.Ext(path)])
			if err != nil {
				return nil, fmt.Errorf("%s: %w", path, err)
			}
			if text != string(old) {
				stale[path] = text
			}
		}
	}
	return stale, nil
}

func fill(text string, write func(codes.Set) string) (_ string, err error) {
	sets := codes.Sets()
	return marked.ReplaceAllStringFunc(text, func(part string) string {
		m := marked.FindStringSubmatch(part)
		n := slices.IndexFunc(sets, func(s codes.Set) bool { return s.Name == m[2] })
		if n < 0 {
			err = fmt.Errorf("package codes has no set %q", m[2])
			return part
		}
		return m[1] + write(sets[n]) + m[3]
	}), err
}

func cConstants(set codes.Set) string {
	var out strings.Builder
	for _, s := range set.Statuses {
		fmt.Fprintf(&out, "#define %-32s %5d /* %s */\n", set.CPrefix+strings.ReplaceAll(s.Name, "-", "_"), s.Value, s.Meaning)
	}
	return out.String()
}

func conditionNames(set codes.Set) string {
	var out strings.Builder
	for _, s := range set.Statuses {
		fmt.Fprintf(&out, "%15s88  %-22s VALUE %s.\n", "", set.Prefix88+s.Name, set.Literal(s))
	}
	return out.String()
}

func markdownTable(set codes.Set) string {
	var out strings.Builder
	out.WriteString("\n| status | name | meaning |\n|---|---|---|\n")
	for _, s := range set.Statuses {
		code, name, meaning := s.Code, "", s.Meaning
		if strings.TrimSpace(code) == "" {
			code = "blank"
		}
		if set.Prefix88 != "" {
			name = "`" + set.Prefix88 + s.Name + "`"
		}
		if s.Origin != codes.Vendor {
			meaning += " (" + string(s.Origin) + ")"
		}
		fmt.Fprintf(&out, "| %s | %s | %s |\n", code, name, meaning)
	}
	return out.String() + "\n"
}
