package rules

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/capls/capls/analysis/internal/manifest"
	"github.com/capls/capls/analysis/internal/syntax"
	"github.com/capls/capls/analysis/internal/text"
)

func (s *structure) wrongType(p place) {
	var wanted []string
	for _, name := range p.key.Types() {
		wanted = append(wanted, s.typeName(name))
	}
	found := s.typeName(p.node.Kind().String())
	if p.node.Kind() == syntax.Float {
		found = "a decimal number"
	}
	fault := fmt.Sprintf("%s is %s where %s is due", p.subject(), found, text.List(wanted, "or", 5))
	finding := s.report(manifest.WrongType, p.key.WrongType, p.span(), fault, "")
	if value, shown := s.converted(p); value != nil && s.passes(p.key, value) {
		if edits := s.m.Tree.Replace(p.node, value); !s.upsetsDialect(p.key, edits) {
			finding.Fixes = []manifest.Fix{{Title: "Change to " + shown, Edits: edits}}
		}
	}
}

func (s *structure) typeName(name string) string {
	switch {
	case name == "object" && s.m.Tree.Format() == syntax.TOML:
		return "a table"
	case name == "null":
		return name
	case strings.ContainsAny(name[:1], "aeiou"):
		return "an " + name
	}
	return "a " + name
}

// converted returns the value in the type that its key wants, if that loses nothing.
func (s *structure) converted(p place) (value any, shown string) {
	written, kind := p.node.Text(), p.node.Kind()
	if whole, fraction, _ := strings.Cut(written, "."); kind == syntax.Float && p.key.Accepts("integer") && strings.Trim(fraction, "0") == "" {
		written = whole
	}
	number, notNumber := strconv.ParseInt(written, 10, 64)
	switch {
	case kind == syntax.String && p.key.Accepts("boolean") && (written == "true" || written == "false"):
		return written == "true", written
	case (kind == syntax.String || kind == syntax.Float) && p.key.Accepts("integer") && notNumber == nil:
		return number, written
	case p.key.Item != nil && p.key.Item.Accepts(kind.String()) && (kind == syntax.String || kind == syntax.Integer):
		return []any{syntax.Literal(s.m.Tree.Raw(p.node))}, "a list"
	case (kind == syntax.Integer || kind == syntax.Float) && p.key.Accepts("string") && p.key.Name != "[]":
		return written, text.Quote(written)
	}
	return nil, ""
}
