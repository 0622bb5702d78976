// Package text holds what every layer needs to talk about a piece of text:
// byte spans, edits, line numbers and the encoding that a file was saved in.
//
// All offsets count bytes of the decoded UTF-8 text. Editor positions are the
// business of package lsp.
package text

import (
	"cmp"
	"slices"
	"strings"
)

// A Span is the bytes from Start up to, but not including, End.
type Span struct{ Start, End int }

// Len is the number of bytes in the span.
func (s Span) Len() int { return s.End - s.Start }

// Touches reports whether a cursor at offset is inside the span or at one of its ends.
func (s Span) Touches(offset int) bool { return s.Start <= offset && offset <= s.End }

// Meets reports whether two spans overlap or share an end.
func (s Span) Meets(other Span) bool { return s.Start <= other.End && other.Start <= s.End }

// An Edit replaces a span with new text.
type Edit struct {
	Span
	New string
}

// CompareEdits orders edits by their place.
func CompareEdits(a, b Edit) int {
	return cmp.Or(cmp.Compare(a.Start, b.Start), cmp.Compare(a.End, b.End))
}

// Apply returns src with the edits made. They must not overlap; insertions at one place keep their order.
func Apply(src string, edits ...Edit) string {
	edits = slices.Clone(edits)
	slices.SortStableFunc(edits, CompareEdits)
	size := len(src)
	for _, edit := range edits {
		size += len(edit.New) - edit.Len()
	}
	var out strings.Builder
	out.Grow(size)
	done := 0
	for _, edit := range edits {
		out.WriteString(src[done:edit.Start])
		out.WriteString(edit.New)
		done = edit.End
	}
	out.WriteString(src[done:])
	return out.String()
}

// A Location is a span of a file. In a binary file the span is zero.
type Location struct {
	Path string
	Span Span
}
