package translate_test

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/legacylock/legacylock/internal/translate"
	"github.com/legacylock/legacylock/internal/translate/source"
)

var (
	word      = regexp.MustCompile(`X?'(?:[^']|'')*'|[^ ']+`)
	bracket   = regexp.MustCompile(`\b(RESOURCE|LENGTH|RESP2?|DFHRESP|DFHVALUE|MAXLIFETIME|QUEUE|ENQBUSY|WS-ID)\(`)
	plainWord = regexp.MustCompile(`^(?:[A-Z-]{8,}|'[A-Z-]{4,}')\.?$`)
)

// eachLine rewrites the code of each line that is not a comment or prose.
func eachLine(text string, change func(indent, code string) string) string {
	var out strings.Builder
	for line := range strings.Lines(text) {
		code := strings.TrimSpace(line)
		if code == "" || line[6] != ' ' || strings.HasPrefix(strings.ToUpper(code), "AUTHOR") || strings.Contains(code, "*>") {
			out.WriteString(line)
		} else {
			out.WriteString(change(strings.TrimSuffix(line, strings.TrimLeft(line, " \t")), code) + "\n")
		}
	}
	return out.String()
}

// fitted joins words with a gap, on further lines where they pass column 72.
func fitted(indent string, words []string, gap string) string {
	text, column := indent+words[0], len(indent+words[0])
	for _, w := range words[1:] {
		if column+len(gap+w) > 72 {
			text, column = text+"\n"+areaB+w, len(areaB+w)
		} else {
			text, column = text+gap+w, column+len(gap+w)
		}
	}
	return text
}

const areaB = "           "

// words splits code at the blanks that are outside literals.
func words(code string) []string {
	return regexp.MustCompile(`(?:`+word.String()+`)+`).FindAllString(code, -1)
}

func isStatement(indent, code string) bool { return len(indent) >= len(areaB) && code[0] > '9' }

// spellings rewrite a clean fixed-format program as real ones are written.
var spellings = map[string]func(string) string{
	"lower case": func(text string) string {
		return eachLine(text, func(indent, code string) string {
			if strings.Contains(code, "PROGRAM") || strings.Contains(code, "(X'") {
				return indent + code
			}
			return indent + word.ReplaceAllStringFunc(code, func(w string) string {
				if strings.Contains(w, "'") {
					return w
				}
				return strings.ToLower(w)
			})
		})
	},
	"blanks before brackets": func(text string) string {
		bracket := regexp.MustCompile("(?i)" + bracket.String())
		return eachLine(text, func(indent, code string) string {
			return fitted(indent, words(bracket.ReplaceAllString(code, "$1 ( ")), " ")
		})
	},
	"commas": func(text string) string {
		return eachLine(text, func(indent, code string) string {
			if !isStatement(indent, code) || !regexp.MustCompile(`EXEC|KEEP|READY|FREE`).MatchString(code) {
				return indent + code
			}
			return fitted(indent, words(code), ", ")
		})
	},
	"comments inside": func(text string) string {
		return eachLine(text, func(indent, code string) string {
			if !isStatement(indent, code) {
				return indent + code
			}
			return indent + strings.Join(words(code), " *> END-EXEC. IT'S\n      * EXEC CICS ABEND END-EXEC FINISH.\n\n"+areaB+"\n"+areaB)
		})
	},
	"continued": func(text string) string {
		return eachLine(text, func(indent, code string) string {
			if !isStatement(indent, strings.TrimPrefix(code, "'")) {
				return indent + code
			}
			all := words(code)
			for i, w := range all {
				if plainWord.MatchString(w) {
					all[i] = fmt.Sprintf("\n%72s\n      -    %s%s\n%s", w[:3], strings.Trim(w[:1], "ABCDEFGHIJKLMNOPQRSTUVWXYZ"), w[3:], areaB)
				}
			}
			return indent + strings.Join(all, " ")
		})
	},
	"tabs": func(text string) string {
		return regexp.MustCompile(`(?m)^ {8}`).ReplaceAllString(text, "\t")
	},
	"numbers": func(text string) string {
		var out strings.Builder
		for n, line := range strings.Split(strings.TrimSuffix(text, "\n"), "\n") {
			fmt.Fprintf(&out, "%06d%-66sEXEC'%03d\n", n*100, line[min(6, len(line)):], n%1000)
		}
		return out.String()
	},
	"free format": func(text string) string {
		text = regexp.MustCompile(`(?m)^      \*`).ReplaceAllString(text, "*>")
		text = regexp.MustCompile(`\n {15,}`).ReplaceAllString(text, " ")
		return regexp.MustCompile(`(?m)^ {7}`).ReplaceAllString(text, "")
	},
	"Latin-1":         func(text string) string { return "      * Gr\xFC\xDFe \xA7\xFF\n" + text },
	"CRLF":            func(text string) string { return strings.ReplaceAll(text, "\n", "\r\n") },
	"byte-order mark": func(text string) string { return "\xEF\xBB\xBF" + text },
}

// code returns what a compiler would read in text, without the statements' places.
func code(t testing.TB, text []byte) []string {
	unit, err := source.Read("out.cbl", string(text), source.Options{})
	require.NoError(t, err)
	var all []string
	for _, token := range unit.Tokens {
		if token.Key != "" {
			all = append(all, token.Key)
		} else if !strings.HasPrefix(token.Text(), `"in.cbl:`) {
			all = append(all, token.Text())
		}
	}
	return all
}

func translated(t testing.TB, text string, options translate.Options) translate.Result {
	t.Helper()
	result, err := translate.Text("in.cbl", text, options)
	require.NoError(t, err, "%v", result.Diagnostics)
	return result
}

func TestEachSpellingAloneGivesTheCleanCode(t *testing.T) {
	t.Parallel()
	for _, system := range systems {
		clean := read(t, system+".cbl")
		want := code(t, translated(t, clean, translate.Options{}).Text)
		for name, spell := range spellings {
			t.Run(system+"/"+name, func(t *testing.T) {
				text := spell(clean)
				if name != "blanks before brackets" || system != "codasyl" {
					require.NotEqual(t, clean, text)
				}
				once := translated(t, text, translate.Options{})
				require.Equal(t, want, code(t, once.Text))
				twice := translated(t, string(once.Text), translate.Options{})
				require.Equal(t, string(once.Text), string(twice.Text))
				require.Empty(t, twice.Diagnostics)
				if name == "CRLF" {
					require.Equal(t, strings.Count(string(once.Text), "\n"), strings.Count(string(once.Text), "\r\n"))
				}
			})
		}
	}
}
