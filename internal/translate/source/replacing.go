package source

import (
	"slices"
	"strings"
)

// replacement is one pair of a REPLACING phrase.
type replacement struct {
	part string // LEADING, TRAILING, or empty for whole words
	from []Token
	by   string
}

// readReplacing reads what follows a copybook's name.
func readReplacing(tokens []Token) (list []replacement, err error) {
	start := slices.IndexFunc(tokens, func(t Token) bool { return t.Key == "REPLACING" })
	if start < 0 {
		return nil, nil
	}
	for tokens = tokens[start+1:]; len(tokens) > 0; {
		var r replacement
		first := tokens[0]
		if first.Key == "LEADING" || first.Key == "TRAILING" {
			r.part, tokens = first.Key, tokens[1:]
		}
		r.from, tokens = operand(tokens)
		if len(r.from) == 0 || len(tokens) < 2 || tokens[0].Key != "BY" {
			return nil, &Error{first.Position(), "REPLACING needs pairs of the form ==old== BY ==new=="}
		}
		var by []Token
		by, tokens = operand(tokens[1:])
		r.by = Join(by)
		list = append(list, r)
	}
	return list, nil
}

// operand takes pseudo-text, a literal or an identifier.
func operand(tokens []Token) (text, rest []Token) {
	if len(tokens) == 0 {
		return nil, nil
	}
	if tokens[0].Key == "==" {
		end := 1 + slices.IndexFunc(tokens[1:], func(t Token) bool { return t.Key == "==" })
		return tokens[1:max(end, 1)], tokens[end+1:]
	}
	end, depth := 1, 0
	for ; end < len(tokens); end++ {
		switch key := tokens[end].Key; {
		case key == "(":
			depth++
		case key == ")":
			depth--
		case (key == "OF" || key == "IN") && end+1 < len(tokens):
			end++
		case depth <= 0 && !tokens[end].Glued:
			return tokens[:end], tokens[end:]
		}
	}
	return tokens, nil
}

// apply returns the new text for the start of tokens, and how many it stands for.
func (r *replacement) apply(tokens []Token) (string, int) {
	t, old := tokens[0], r.from[0].Key
	switch {
	case r.part == "":
		same := func(a, b Token) bool { return a.Key == b.Key && (a.Key != "" || a.Text() == b.Text()) }
		if len(tokens) >= len(r.from) && slices.EqualFunc(tokens[:len(r.from)], r.from, same) {
			return r.by, len(r.from)
		}
	case t.Kind != Word || old == "":
	case r.part == "LEADING" && strings.HasPrefix(t.Key, old):
		return r.by + t.Text()[len(old):], 1
	case r.part == "TRAILING" && strings.HasSuffix(t.Key, old):
		return t.Text()[:len(t.Key)-len(old)] + r.by, 1
	}
	return "", 0
}

// replace edits a copybook, and reports whether anything matched. Each edit
// takes in the tokens glued to the match, so that :TAG:-NAME stays one word.
func replace(tokens []Token, list []replacement) (changed bool) {
	for i := 0; i < len(tokens) && len(list) > 0; {
		if length := directiveLength(tokens[i:]); length > 0 {
			i += length
			continue
		}
		var run strings.Builder
		first, matched := i, false
		for i == first || i < len(tokens) && tokens[i].Glued {
			text, length := tokens[i].Text(), 1
			for _, r := range list {
				if by, n := r.apply(tokens[i:]); n > 0 {
					text, length, matched = by, n, true
					break
				}
			}
			run.WriteString(text)
			i += length
		}
		if matched {
			Replace(tokens[first], tokens[i-1]).InPlace(run.String())
			changed = true
		}
	}
	return changed
}
