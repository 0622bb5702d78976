package analysis

import (
	"cmp"
	"context"
	"strconv"
	"strings"

	"github.com/capls/capls/analysis/internal/syntax"
	"github.com/capls/capls/analysis/internal/text"
)

// A Symbol is one entry of a manifest's outline.
type Symbol struct {
	Name, Detail   string
	Kind           string // "object", "array", "string", "integer", "number", "boolean", or the name of another type
	Span, NameSpan Span   // Span holds NameSpan and all children
	Children       []Symbol
}

// Outline returns the manifest's keys and items as a tree.
func (s *Snapshot) Outline(ctx context.Context, path string) []Symbol {
	d, ok := s.editable(ctx, path)
	if !ok {
		return nil
	}
	return d.symbols(d.Root())
}

func (d *document) symbols(parent syntax.Node) (symbols []Symbol) {
	for member := range parent.Members() {
		symbols = append(symbols, d.symbol(member.Key, member.Value.Text(), member.KeySpan, member.Value))
	}
	for i, item := range parent.Items() {
		symbols = append(symbols, d.symbol(cmp.Or(item.Text(), strconv.Itoa(i)), "", item.Span(), item))
	}
	return symbols
}

func (d *document) symbol(name, detail string, nameSpan Span, node syntax.Node) Symbol {
	if strings.TrimSpace(name) == "" {
		name = strconv.Quote(name) // editors refuse a blank name
	}
	symbol := Symbol{
		Name: text.Printable(name), Detail: text.Printable(detail), Kind: node.Kind().String(),
		NameSpan: d.toHost(nameSpan), Children: d.symbols(node),
	}
	symbol.Span = cover(symbol.NameSpan, d.toHost(node.Span()))
	for _, child := range symbol.Children {
		symbol.Span = cover(symbol.Span, child.Span)
	}
	return symbol
}

func cover(a, b Span) Span { return Span{Start: min(a.Start, b.Start), End: max(a.End, b.End)} }
