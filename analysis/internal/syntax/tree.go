// Package syntax parses JSON and TOML into one tree shape, and writes the small
// edits that fixes and completions make to such files.
//
// Start at [Parse]. Any text gives a tree: what is wrong with it is listed by
// [Tree.Problems], one problem per cause, and the tree holds what the author
// most likely meant. The text itself is kept whole, and nodes are spans of it.
// [Tree.Edit] parses only the damaged part again and shares the rest.
//
// The package knows nothing of manifests, and leaves it to the caller which
// problems a platform tolerates. Positions are byte offsets.
package syntax

import "github.com/capls/capls/analysis/internal/text"

// A Format is a language that the package reads.
type Format uint8

// The formats.
const (
	JSON Format = iota
	TOML
)

func (f Format) String() string {
	if f == TOML {
		return "TOML"
	}
	return "JSON"
}

// A Tree is a parsed text. It never changes, and is safe for concurrent use.
type Tree struct {
	format   Format
	src      string
	root     child
	sections *node // TOML as it is written: the top of the file, then each header with its lines
	raised   []raised
	problems []Problem
	// brittle says that the parse depended on the text as a whole, so that no part of it can be reused.
	brittle bool
}

// Parse reads src.
func Parse(f Format, src string) *Tree {
	return (&parser{format: f, src: src}).parse()
}

// Edit returns the tree of the edited text. It equals what Parse would give, and t stays valid.
func (t *Tree) Edit(e text.Edit) *Tree {
	src := t.src[:e.Start] + e.New + t.src[e.End:]
	if !t.brittle {
		p := parser{format: t.format, src: src, old: t, edit: e}
		if edited := p.parse(); !edited.brittle {
			return edited
		}
	}
	return Parse(t.format, src)
}

// Source returns the text that was parsed.
func (t *Tree) Source() string { return t.src }

// Format returns the language of the text.
func (t *Tree) Format() Format { return t.format }

// Root returns the outermost value. In TOML it is a table; in JSON without a value it does not exist.
func (t *Tree) Root() Node {
	if t.root.node == nil {
		return Node{}
	}
	return Node{t, t.root.node, int(t.root.start)}
}

// Problems returns what is wrong with the text, in its order. The caller must not change the list.
func (t *Tree) Problems() []Problem { return t.problems }

// Raw returns the text of a node as it is written.
func (t *Tree) Raw(n Node) string { return t.slice(n.Span()) }

func (t *Tree) slice(s text.Span) string { return t.src[s.Start:s.End] }

func span(start, end int) text.Span { return text.Span{Start: start, End: end} }

func replace(s text.Span, with string) text.Edit { return text.Edit{Span: s, New: with} }

func insert(at int, s string) text.Edit { return replace(span(at, at), s) }
