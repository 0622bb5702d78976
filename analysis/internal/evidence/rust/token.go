package rust

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/capls/capls/analysis/internal/text"
)

type kind uint8

const (
	noToken kind = iota
	word         // a name or a keyword
	quoted       // a string, a byte string or a character
	number       // also a lifetime
	mark         // punctuation
	opener
	closer
)

type token struct {
	start, end int32
	partner    int32 // of a bracket
	kind       kind
}

// A source is one file's tokens and items, without comments and without code that `cfg` turns off.
type source struct {
	path, text string
	tokens     []token
	fault      string // why the file cannot be followed in full
	faultAt    int
	optional   []optional
	items      []*item
	imports    []*useTree
}

// The most that is read of one file.
const (
	maxTokens  = 2_000_000
	maxNesting = 200
)

func (s *source) fail(offset int, fault string) {
	if s.fault == "" {
		s.fault, s.faultAt = fault, offset
	}
}

// at returns the text of a token, or "" if there is none. A literal keeps its quotes, so it equals no name.
func (s *source) at(i int) string {
	if i < 0 || i >= len(s.tokens) {
		return ""
	}
	return s.text[s.tokens[i].start:s.tokens[i].end]
}

func (s *source) kind(i int) kind {
	if i < 0 || i >= len(s.tokens) {
		return noToken
	}
	return s.tokens[i].kind
}

func (s *source) partner(i int) int { return int(s.tokens[i].partner) }

// next steps over one token, or one whole bracketed group.
func (s *source) next(i int) int {
	if s.kind(i) == opener {
		return s.partner(i) + 1
	}
	return i + 1
}

// find returns the first of these tokens at the level of from, or else where that level ends.
func (s *source) find(from int, texts ...string) int {
	for ; s.kind(from) != noToken && s.kind(from) != closer; from = s.next(from) {
		for _, wanted := range texts {
			if s.at(from) == wanted {
				return from
			}
		}
	}
	return min(from, len(s.tokens))
}

// A stretch is the tokens from one index up to, but not including, another.
type stretch struct{ from, to int }

func (r stretch) holds(i int) bool { return r.from <= i && i < r.to }

// inside returns what a bracket encloses.
func (s *source) inside(open int) stretch { return stretch{open + 1, s.partner(open)} }

// split parts a stretch at a mark on its own level. A last part that is empty is left out.
func (s *source) split(r stretch, separator string) (parts []stretch) {
	for i := r.from; i < r.to; i = s.next(i) {
		if s.at(i) == separator {
			parts = append(parts, stretch{r.from, i})
			r.from = i + 1
		}
	}
	if r.from < r.to {
		parts = append(parts, r)
	}
	return parts
}

func (s *source) location(r stretch) text.Location {
	return text.Location{Path: s.path, Span: text.Span{Start: int(s.tokens[r.from].start), End: int(s.tokens[r.to-1].end)}}
}

func (s *source) lex() {
	for at := 0; at < len(s.text); {
		if len(s.tokens) >= maxTokens {
			s.fail(at, "is too long to read")
			return
		}
		k, start, size := scan(s.text[at:])
		if size < 0 {
			s.fail(at, "has a string or comment that is not closed")
			// What follows a half-typed string is still worth reading, but only once.
			if k, size = noToken, strings.IndexByte(s.text[at:], '\n'); size <= 0 || s.faultAt != at {
				return
			}
		}
		if k != noToken {
			s.tokens = append(s.tokens, token{kind: k, start: int32(at + start), end: int32(at + size)})
		}
		at += size
	}
}

// scan measures what rest begins with. The size is negative if it never ends.
func scan(rest string) (k kind, start, size int) {
	switch c := rest[0]; {
	case c <= ' ':
		return noToken, 0, 1
	case strings.HasPrefix(rest, "//"):
		if end := strings.IndexAny(rest, "\r\n"); end >= 0 {
			return noToken, 0, end
		}
		return noToken, 0, len(rest)
	case strings.HasPrefix(rest, "/*"):
		return noToken, 0, commentSize(rest)
	case c == '"':
		return quoted, 0, quotedSize(rest, 0)
	case c == '\'':
		return scanApostrophe(rest)
	case c == '(' || c == '[' || c == '{':
		return opener, 0, 1
	case c == ')' || c == ']' || c == '}':
		return closer, 0, 1
	case c >= '0' && c <= '9':
		return number, 0, wordSize(rest)
	case wordSize(rest) > 0:
		return scanWord(rest)
	case c >= utf8.RuneSelf:
		_, size = utf8.DecodeRuneInString(rest)
		return noToken, 0, size
	}
	switch rest[:min(2, len(rest))] {
	case "::", "=>", "==", "!=", "->", "+=", "-=", "..", "<=", "||", "&&":
		return mark, 0, 2
	}
	return mark, 0, 1
}

func wordSize(rest string) int {
	for i, r := range rest {
		if r != '_' && !unicode.IsLetter(r) && !unicode.IsDigit(r) && (r < utf8.RuneSelf || !unicode.IsMark(r)) {
			return i
		}
	}
	return len(rest)
}

// scanWord reads a name, or the literal that it is the prefix of.
func scanWord(rest string) (k kind, start, size int) {
	size = wordSize(rest)
	after := rest[size:]
	switch rest[:size] {
	case "b", "c":
		if strings.HasPrefix(after, `"`) || rest[0] == 'b' && strings.HasPrefix(after, "'") {
			return quoted, 0, quotedSize(rest, size)
		}
	case "r", "br", "cr":
		hashes := after[:len(after)-len(strings.TrimLeft(after, "#"))]
		if body, isRaw := strings.CutPrefix(after[len(hashes):], `"`); isRaw {
			end := strings.Index(body, `"`+hashes)
			if end < 0 {
				return quoted, 0, -1
			}
			return quoted, 0, len(rest) - len(body) + end + 1 + len(hashes)
		}
		if size == 1 && hashes == "#" && wordSize(after[1:]) > 0 {
			return word, 2, 2 + wordSize(after[1:])
		}
	}
	return word, 0, size
}

// scanApostrophe tells a character from a lifetime.
func scanApostrophe(rest string) (k kind, start, size int) {
	_, first := utf8.DecodeRuneInString(rest[1:])
	if strings.HasPrefix(rest[1:], `\`) || strings.HasPrefix(rest[1+first:], "'") {
		return quoted, 0, quotedSize(rest, 0)
	}
	return number, 0, 1 + wordSize(rest[1:])
}

func quotedSize(rest string, quote int) int {
	for i := quote + 1; i < len(rest); i++ {
		switch rest[i] {
		case '\\':
			i++
		case rest[quote]:
			return i + 1
		}
	}
	return -1
}

func commentSize(rest string) int {
	for i, depth := 0, 0; i+1 < len(rest); i++ {
		switch rest[i : i+2] {
		case "/*":
			depth++
			i++
		case "*/":
			if i, depth = i+1, depth-1; depth == 0 {
				return i + 1
			}
		}
	}
	return -1
}

// pair gives each bracket its partner. In broken code it drops or adds closers, so that every group ends.
func (s *source) pair() {
	var open []int32
	kept := s.tokens[:0]
	closeLast := func(t token) {
		t.partner = open[len(open)-1]
		kept[t.partner].partner, open = int32(len(kept)), open[:len(open)-1]
		kept = append(kept, t)
	}
	for _, t := range s.tokens {
		switch {
		case t.kind == opener && len(open) == maxNesting:
			s.fail(int(t.start), "is nested too deeply to read")
		case t.kind == opener:
			open, kept = append(open, int32(len(kept))), append(kept, t)
		case t.kind != closer:
			kept = append(kept, t)
		case len(open) == 0:
			s.fail(int(t.start), "has brackets that do not match")
		default:
			if first := s.text[kept[open[len(open)-1]].start]; t.end > t.start && s.text[t.start] != ")]}"[strings.IndexByte("([{", first)] {
				s.fail(int(t.start), "has brackets that do not match")
			}
			closeLast(t)
		}
	}
	for len(open) > 0 {
		s.fail(int(kept[open[0]].start), "has brackets that do not match")
		closeLast(token{kind: closer, start: int32(len(s.text)), end: int32(len(s.text))})
	}
	s.tokens = kept
}
