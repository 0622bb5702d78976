package syntax

import (
	"encoding/json"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"github.com/BurntSushi/toml"

	"github.com/capls/capls/analysis/internal/text"
)

func FuzzJSON(f *testing.F) { fuzz(f, JSON, agreesWithEncodingJSON) }

func FuzzTOML(f *testing.F) { fuzz(f, TOML, agreesWithBurntSushi) }

// fuzz checks a text against another parser, then makes an edit and checks the incremental parse against a full one.
func fuzz(f *testing.F, format Format, oracle func(*testing.T, string)) {
	f.Add(samples[format], uint16(40), uint8(3), `"`)
	for i, piece := range pieces {
		f.Add(samples[format][i*3:i*3+60], uint16(i), uint8(i%3), piece)
	}
	f.Fuzz(func(t *testing.T, src string, at uint16, length uint8, inserted string) {
		oracle(t, src)
		start := int(at) % (len(src) + 1)
		edited := Parse(format, src).Edit(replace(span(start, min(len(src), start+int(length))), inserted))
		checkEqualsFullParse(t, edited)
		checkSound(t, edited)
		exercise(edited, start)
	})
}

// exercise makes every kind of edit at an offset. Applying them panics if they overlap or leave the text.
func exercise(tree *Tree, offset int) {
	path, _ := tree.At(offset)
	for _, step := range path {
		for _, edits := range [][]text.Edit{
			tree.Remove(step.Node), tree.Replace(step.Node, 1), tree.Append(step.Node, Table{}), tree.Insert(step.Node, "k", 1),
			tree.Rename(step.Member, "k"), tree.Move(step.Member, "t", "k"), tree.Set(1, step.Member.Key, "k"),
		} {
			text.Apply(tree.Source(), edits...)
		}
	}
}

func has(tree *Tree, kind ProblemKind) bool {
	return slices.ContainsFunc(tree.Problems(), func(p Problem) bool { return p.Kind == kind })
}

func agreesWithEncodingJSON(t *testing.T, src string) {
	tree := Parse(JSON, src)
	if !utf8.ValidString(src) || has(tree, TooDeep) {
		return
	}
	valid := json.Valid([]byte(src))
	if valid != (len(tree.Problems()) == 0) {
		t.Fatalf("%q: valid is %v, but the problems are %v", src, valid, tree.Problems())
	}
	if valid {
		var want any
		decoder := json.NewDecoder(strings.NewReader(src))
		decoder.UseNumber()
		if err := decoder.Decode(&want); err != nil || !reflect.DeepEqual(plain(tree.Root()), want) {
			t.Fatalf("%q: got %#v, want %#v (%v)", src, plain(tree.Root()), want, err)
		}
	}
}

func agreesWithBurntSushi(t *testing.T, src string) {
	tree := Parse(TOML, src)
	want := map[string]any{}
	_, err := toml.Decode(src, &want)
	// The library reads TOML 1.1, skips byte-order marks, and lets some tables be defined twice.
	tolerated := func(p Problem) bool { return p.Kind == NewerTOML || p.Kind == BOM }
	faults := slices.DeleteFunc(slices.Clone(tree.Problems()), tolerated)
	switch {
	case !utf8.ValidString(src) || has(tree, TooDeep) || has(tree, DuplicateKey):
	case err != nil:
		if len(tree.Problems()) == 0 && !strings.Contains(err.Error(), "out of range for float64") && !strings.Contains(src, ":60") {
			t.Fatalf("%q is accepted, but: %v", src, err)
		}
	case slices.ContainsFunc(faults, func(p Problem) bool { return strings.Contains(p.Message, "closes this inline table") }):
		// A line break inside braces is a fault either way, and is sometimes taken for a missing brace.
	case len(faults) > 0:
		t.Fatalf("%q is valid, but has %v", src, faults)
	case !reflect.DeepEqual(plain(tree.Root()), normalised(want)):
		t.Fatalf("%q: got %#v, want %#v", src, plain(tree.Root()), normalised(want))
	}
}

// normalised turns the library's values into those of plain.
func normalised(v any) any {
	switch v := v.(type) {
	case map[string]any:
		members := map[string]any{}
		for key, member := range v {
			members[key] = normalised(member)
		}
		return members
	case []map[string]any:
		return normalised(anys(v))
	case []any:
		items := []any{}
		for _, item := range v {
			items = append(items, normalised(item))
		}
		return items
	case float64:
		return float(fmt.Sprint(v))
	case time.Time:
		return date(fmt.Sprint(v))
	}
	return v
}
