// Package complete offers what can be typed at a place in a manifest.
//
// Start at [At]. It puts a well-formed stand-in where the half-typed word is and
// lets the parser say what that place is, so it needs no grammar of its own. An
// item replaces the whole word, and brings the quotes, sign and commas that the
// file needs to parse. What is already present is left out.
package complete

import (
	"slices"
	"strings"

	"github.com/capls/capls/analysis/internal/manifest"
	"github.com/capls/capls/analysis/internal/syntax"
	"github.com/capls/capls/analysis/internal/text"
)

// standIn is valid as a key and as a value in both formats, and is in no real manifest.
const standIn = `"\u0000"`

// A site is the place of the cursor, as the parser sees it once the stand-in is there.
type site struct {
	m *manifest.Manifest
	word
	tree *syntax.Tree  // with the stand-in
	path []syntax.Step // to the stand-in

	// What an item has to bring besides itself.
	before, after string
	also          []text.Edit
}

// At returns the completions for a cursor at offset, the most useful first.
func At(m *manifest.Manifest, offset int) []manifest.Completion {
	src := m.Tree.Source()
	offset = min(max(offset, 0), len(src))
	if strings.Trim(src, " \t\r\n\uFEFF") == "" {
		return append(starter(m, offset), atWord(m, offset)...)
	}
	return atWord(m, offset)
}

func atWord(m *manifest.Manifest, offset int) []manifest.Completion {
	w, found := wordAt(m.Tree, offset)
	if !found {
		return nil
	}
	s := &site{m: m, word: w}
	onKey := s.parseWith(standIn)
	if len(s.path) == 0 {
		return nil
	}
	written := s.last().Node.Span()
	if onKey {
		written = s.last().Member.KeySpan
	}
	switch {
	case written != text.Span{Start: w.span.Start, End: w.span.Start + len(standIn)}:
		return nil // it is in a comment or a long string
	case !onKey:
		return s.values()
	case s.isTOML() && s.isInHeader():
		return s.headerNames()
	case s.isTOML() && !s.endsLine(w.span.End) && !s.precedes("=", "."):
		s.parseWith(standIn + " = 0") // or the pair that follows is taken for its value
	}
	return s.keys()
}

// parseWith reads the text with something else in the place of the word, and reports whether that is a key.
func (s *site) parseWith(replacement string) (isKey bool) {
	s.tree = s.m.Tree.Edit(text.Edit{Span: s.span, New: replacement})
	s.path, isKey = s.tree.At(s.span.Start + 1)
	return isKey
}

func (s *site) last() syntax.Step { return s.path[len(s.path)-1] }

func (s *site) isTOML() bool { return s.tree.Format() == syntax.TOML }

// rest returns the text after the word, from the next thing that is neither white space nor a comment.
func (s *site) rest() string { return s.src[s.m.Tree.SkipSpace(s.span.End):] }

// precedes reports whether one of the signs is next on the word's line.
func (s *site) precedes(signs ...string) bool {
	rest := strings.TrimLeft(s.src[s.span.End:], " \t")
	return slices.ContainsFunc(signs, func(sign string) bool { return strings.HasPrefix(rest, sign) })
}

// endsLine reports whether at most a TOML comment follows an offset on its line.
func (s *site) endsLine(offset int) bool {
	rest := strings.TrimLeft(s.src[offset:], " \t")
	return rest == "" || strings.IndexByte("#\r\n", rest[0]) >= 0
}

// addCommas makes each item bring the commas that a new entry needs here.
func (s *site) addCommas() {
	before, after := s.tree.MissingCommas(s.last().Node)
	if before == s.span.Start {
		s.before = ", "
	} else if before >= 0 {
		s.also = []text.Edit{{Span: text.Span{Start: before, End: before}, New: ","}}
	}
	if after {
		s.after = ","
		if !strings.ContainsAny(s.src[s.span.End:s.span.End+1], " \t\r\n") {
			s.after = ", "
		}
	}
}

// finish places an item at the site.
func (s *site) finish(item manifest.Completion, body template) manifest.Completion {
	item.Span, item.Also = s.span, s.also
	item.Text, item.Snippet = slices.Concat(plain(s.before), body, plain(s.after)).render()
	return item
}
