package source

import (
	"slices"
	"strings"
)

const byteOrderMark = "\xEF\xBB\xBF"

// checkEncoding refuses text that is not a superset of ASCII. Converting it
// would mean guessing a code page, and would change the size of its literals.
func checkEncoding(path, text string) error {
	head := text[:min(len(text), 4096)]
	count := func(b byte) int { return strings.Count(head, string([]byte{b})) }
	high := 0
	for i := range len(head) {
		high += int(head[i] >> 7)
	}
	const ebcdicBlank = 0x40
	var cause string
	switch {
	case count(0) > len(head)*5/8:
		cause = "the source is UTF-32 or binary; convert it with iconv -f UTF-32 -t UTF-8"
	case strings.HasPrefix(head, "\xFF\xFE"), strings.HasPrefix(head, "\xFE\xFF"):
		cause = "the source is UTF-16; convert it with iconv -f UTF-16 -t UTF-8"
	case count(0) > len(head)/3 && head[0] == 0:
		cause = "the source is UTF-16; convert it with iconv -f UTF-16BE -t UTF-8"
	case count(0) > len(head)/3:
		cause = "the source is UTF-16; convert it with iconv -f UTF-16LE -t UTF-8"
	case count(ebcdicBlank) > count(' ') && high > 0 && count(ebcdicBlank)+high > len(head)/2:
		cause = "the source is EBCDIC; convert it from its code page, as with iconv -f IBM037 -t ISO-8859-1, and end each record with a newline"
	case count('\r') > 1 && count('\n') == 0:
		cause = "the lines end with a carriage return alone, which cobc does not read; convert them with tr '\\r' '\\n'"
	default:
		return nil
	}
	return &Error{Position{path, 1, 1}, cause}
}

// looksFree weighs the lines that come before any format directive.
func (o *Options) looksFree(text string) bool {
	const enough = 256 << 10
	votes := 0
	for raw := range strings.Lines(strings.TrimPrefix(text[:min(len(text), enough)], byteOrderMark)) {
		raw = strings.TrimRight(raw, " \t\r\n\x1A")
		indicator, margin := o.offsetOf(raw, indicatorColumn), o.offsetOf(raw, o.TextColumn+1)
		if formatDirective(raw) != Detect {
			// A directive to the left of the indicator is one only in free format.
			return votes > 0 || strings.IndexAny(raw, ">$") < indicator
		}
		if strings.HasPrefix(strings.TrimLeft(raw, " \t"), "*>") || indicator >= len(raw) {
			continue
		}
		sequence := raw[:indicator]
		switch mark := raw[indicator]; {
		case len(sequence) == indicatorColumn-1 && strings.Trim(sequence, "0123456789") == "":
			votes--
		case mark == '*' || mark == '/' || mark == '-' && strings.TrimSpace(sequence) == "":
			votes--
		case !strings.ContainsRune(" \t-Dd$>", rune(mark)):
			votes++
		case len(raw) > margin+8 && raw[margin-1] != ' ' && !strings.Contains(raw, "*>"):
			votes++ // code runs through the margin and off the card
		}
	}
	return votes > 0
}

// formatDirective reads >>SOURCE FORMAT and $SET SOURCEFORMAT. It returns Detect for any other text.
func formatDirective(text string) Format {
	start := strings.IndexAny(text, ">$")
	if start < 0 || start >= indicatorColumn && strings.TrimSpace(text[indicatorColumn-1:start]) != "" {
		return Detect
	}
	words := strings.FieldsFunc(upper(text[start:]), func(r rune) bool { return strings.ContainsRune(" \t>$\"'().", r) })
	if len(words) < 2 || words[0] != "SOURCE" && (words[0] != "SET" || !strings.Contains(upper(text), "SOURCE")) {
		return Detect
	}
	for _, word := range words {
		if n := slices.Index(formatNames, word); n > 0 {
			return Format(n)
		}
	}
	return Detect
}

// offsetOf returns the offset of the byte that covers a column, or the text's length.
func (o *Options) offsetOf(text string, column int) int {
	if head := text[:min(len(text), column)]; !strings.Contains(head, "\t") {
		return min(len(text), column-1)
	}
	width := 0
	for i := range len(text) {
		if width = o.advance(width, text[i]); width >= column {
			return i
		}
	}
	return len(text)
}

func (o *Options) advance(width int, b byte) int {
	if b == '\t' {
		return width + o.TabWidth - width%o.TabWidth
	}
	return width + 1
}

// width returns the columns that the start of a line takes.
func (o *Options) width(text string) (width int) {
	for i := range len(text) {
		width = o.advance(width, text[i])
	}
	return width
}
