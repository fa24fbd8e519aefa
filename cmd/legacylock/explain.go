package main

import (
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/legacylock/legacylock/codes"
)

type explainVerb struct {
	Status string `arg:"" help:"A status, condition or abend code, by number or by name."`
}

func (v *explainVerb) Help() string {
	return "Where several systems use the same number or name, each one's meaning is given."
}

func (v *explainVerb) Run() error {
	found := explanations(v.Status)
	if len(found) == 0 {
		return fmt.Errorf("%q is no status that legacylock gives; statuses look like 5149, 0329, 9/179, ENQBUSY, AKCS or DBM$_END", v.Status)
	}
	_, err := os.Stdout.WriteString(strings.Join(found, "\n"))
	return err
}

// minorSet has the last two digits of the statuses of every IDMS verb but KEEP LONGTERM.
const minorSet = "idms-minor"

func explanations(asked string) (found []string) {
	asked = canonical(asked)
	for _, set := range codes.Sets() {
		for _, s := range set.Statuses {
			if slices.Contains(spellings(set, s), asked) {
				if set.Name == minorSet {
					s.Code = "xx" + s.Code
				}
				found = append(found, explanation(set.System, s))
			} else if whole, verb := withMajor(asked, s); set.Name == minorSet && verb != "" {
				s.Code = whole.String()
				found = append(found, explanation(set.System+" "+verb, s))
			}
		}
	}
	return found
}

// withMajor reads a whole ERROR-STATUS. The verb is empty unless it ends in this minor code.
func withMajor(asked string, minor codes.Status) (whole codes.IDMS, verb string) {
	n, err := strconv.Atoi(asked)
	if major := codes.IDMSMajor(n / 100); err == nil && n%100 == minor.Value && major != codes.MajorKeepLongterm {
		return codes.IDMS(n), major.Verb()
	}
	return 0, ""
}

// spellings lists how a status appears in COBOL, in C and in the vendor's manuals.
func spellings(set codes.Set, s codes.Status) []string {
	all := []string{s.Code, s.Name, set.CPrefix + s.Name, set.Prefix88 + s.Name}
	// Every abend has the same exit status.
	if set.CPrefix != "" {
		all = append(all, strconv.Itoa(s.Value))
	}
	if set.System == "CICS" {
		all = append(all, "DFHRESP("+s.Name+")")
	}
	for i := range all {
		all[i] = canonical(all[i])
	}
	return all
}

// canonical drops what does not tell statuses apart: case, leading zeros, and the way that words are joined.
func canonical(spelling string) string {
	spelling = strings.NewReplacer("$_", "-", "_", "-").Replace(strings.ToUpper(strings.TrimSpace(spelling)))
	parts := strings.Split(spelling, "/")
	for i, part := range parts {
		if n, err := strconv.Atoi(part); err == nil {
			parts[i] = strconv.Itoa(n)
		}
	}
	return strings.Join(parts, "/")
}

var originNotes = map[codes.Origin]string{
	codes.Ours:        "legacylock chose this status; the original system may give another",
	codes.Unconfirmed: "believed to be the original system's status, but not seen in its manual",
}

func explanation(system string, s codes.Status) string {
	title := strings.Join(strings.Fields(system+" "+s.Code), " ")
	if s.Name != s.Code {
		title += " " + s.Name
	}
	text := fmt.Sprintf("%s\n  meaning:     %s\n", title, s.Meaning)
	if s.Advice != "" {
		text += fmt.Sprintf("  what to do:  %s\n", s.Advice)
	}
	if note := originNotes[s.Origin]; note != "" {
		text += fmt.Sprintf("  note:        %s\n", note)
	}
	return text
}
