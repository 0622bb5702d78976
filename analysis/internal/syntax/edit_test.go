package syntax

import (
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/aymanbagabas/go-udiff"

	"github.com/capls/capls/analysis/internal/text"
)

// member follows keys and indexes, such as "menus.0.label".
func member(tree *Tree, path string) Member {
	m := Member{Value: tree.Root()}
	for key := range strings.FieldsFuncSeq(path, func(r rune) bool { return r == '.' }) {
		if i, err := strconv.Atoi(key); err == nil {
			m = Member{Value: m.Value.Item(i)}
		} else {
			m, _ = m.Value.Lookup(key)
		}
	}
	return m
}

type operation func(*Tree) []text.Edit

func removing(path string) operation {
	return func(t *Tree) []text.Edit { return t.Remove(member(t, path).Value) }
}

func replacing(path string, values ...any) operation {
	return func(t *Tree) []text.Edit { return t.Replace(member(t, path).Value, values...) }
}

func appending(path string, values ...any) operation {
	return func(t *Tree) []text.Edit { return t.Append(member(t, path).Value, values...) }
}

func setting(path string, value any) operation {
	return func(t *Tree) []text.Edit { return t.Set(value, strings.Split(path, ".")...) }
}

func moving(from, to string) operation {
	return func(t *Tree) []text.Edit { return t.Move(member(t, from), strings.Split(to, ".")...) }
}

func TestEditsKeepTheStyle(t *testing.T) {
	for _, c := range []struct {
		format Format
		src    string
		do     operation
		want   string
	}{
		{JSON, `[1, 2, 3]`, removing("0"), `[2, 3]`},
		{JSON, `[1, 2, 3]`, removing("1"), `[1, 3]`},
		{JSON, `[ 1, 2, 3 ]`, removing("2"), `[ 1, 2 ]`},
		{JSON, "[\n 1\n]", removing("0"), "[]"},
		{JSON, "[\n 1, 2,\n 3\n]", removing("0"), "[\n 2,\n 3\n]"},
		{JSON, "[\n 1, 2,\n 3\n]", removing("1"), "[\n 1,\n 3\n]"},
		{JSON, "{\n \"a\": 1, // one\n \"b\": 2\n}", removing("b"), "{\n \"a\": 1 // one\n}"},
		{JSON, "[\n 1,\n 2 // two\n]", removing("1"), "[\n 1\n // two\n]"},
		{JSON, "[\n \"a\"\n]", replacing("0", "b", "c"), "[\n \"b\",\n \"c\"\n]"},
		{JSON, `{"a"}`, replacing("a", 1), `{"a": 1}`},
		{JSON, `[]`, appending("", "a\"", 1), `["a\"", 1]`},
		{JSON, "[\n\t1 // one\n]", appending("", 2), "[\n\t1, // one\n\t2\n]"},
		{JSON, "{\n \"a\": [\n ]\n}", appending("a", 1), "{\n \"a\": [\n  1\n ]\n}"},
		{JSON, "{\n\t\"a\": 1\n}", setting("b.c", []string{"d"}), "{\n\t\"a\": 1,\n\t\"b\": {\n\t\t\"c\": [\"d\"]\n\t}\n}"},
		{JSON, "{\n \"a\": {}\n}", setting("a.b", Table{}), "{\n \"a\": {\n  \"b\": {}\n }\n}"},
		{JSON, `{"a": 1}`, setting("b.c", true), `{"a": 1, "b": { "c": true }}`},
		{JSON, "\n", setting("a", 1), "{\n  \"a\": 1\n}\n\n"},
		{JSON, "{\n \"a\": [\n  1\n ],\n \"t\": {\n  \"x\": 1\n }\n}", moving("a", "t.a"), "{\n \"t\": {\n  \"x\": 1,\n  \"a\": [\n   1\n  ]\n }\n}"},
		{JSON, `{"a": 1, "b": 2}`, moving("a", "b"), `{"a": 1, "b": 2}`},

		{TOML, "a = [\n  1, # one\n  2,\n]\n", removing("a.1"), "a = [\n  1, # one\n]\n"},
		{TOML, "a = 1 # one\nb = 2\n", removing("a"), "# one\nb = 2\n"},
		{TOML, "t.a = 1\nb = 2\nt.c = 3\n", removing("t"), "b = 2\n"},
		{TOML, "x = { b = 2, t.a = 1, t.c = 3 }\n", removing("x.t"), "x = { b = 2 }\n"},
		{TOML, "[a]\nx = 1\n\n[t]\ny = 1\n\n[t.u]\n\n[b]\n", removing("t"), "[a]\nx = 1\n\n[b]\n"},
		{TOML, "[[t]]\na = 1\n\n[[t]]\na = 2\n", removing("t.0"), "[[t]]\na = 2\n"},
		{TOML, "a = [\n  1, # one\n]\n", appending("a", 2), "a = [\n  1, # one\n  2,\n]\n"},
		{TOML, "[[t.u]]\na = 1\n\n[b]\n", appending("t.u", Table{{"a", 2}}), "[[t.u]]\na = 1\n\n[[t.u]]\na = 2\n\n[b]\n"},
		{TOML, "[t]\n  a = 1 # one\n\n[u]\n", setting("t.b c", 2), "[t]\n  a = 1 # one\n  \"b c\" = 2\n\n[u]\n"},
		{TOML, "[t]\na = 1\n", setting("u.v.w", 2), "[t]\na = 1\n\n[u.v]\nw = 2\n"},
		{TOML, "t.a = 1\n", setting("t.b", 2), "t.a = 1\nt.b = 2\n"},
		{TOML, "t = {}\n", setting("t.b", 2), "t = { b = 2 }\n"},
		{TOML, "[t.u]\na = 1\n", setting("t.b", 2), "[t.u]\na = 1\n\n[t]\nb = 2\n"},
		{TOML, "# file\n\n# table\n[t]\n", setting("a", 1), "# file\n\na = 1\n\n# table\n[t]\n"},
		{TOML, "[t]\nx.a = 1\n[t.x.b]\n[t.y]\n", moving("t", "u"), "[u]\nx.a = 1\n[u.x.b]\n[u.y]\n"},
		{TOML, "[t]\nx.a = 1\n[t.x.b]\n", moving("t.x", "t.z"), "[t]\nz.a = 1\n[t.z.b]\n"},
		{TOML, "[t]\na = 0x10\nb = 1\n\n[u]\nc = 1\n", moving("t.a", "u.a"), "[t]\nb = 1\n\n[u]\nc = 1\na = 0x10\n"},
		{TOML, "[t]\nb = 1\n\n[u]\nc = 'x'\n", moving("u", "t.u"), "[t]\nb = 1\n\n[t.u]\nc = 'x'\n"},
	} {
		for _, eol := range []string{"\n", "\r\n"} {
			src, want := strings.ReplaceAll(c.src, "\n", eol), strings.ReplaceAll(c.want, "\n", eol)
			if got := text.Apply(src, c.do(Parse(c.format, src))...); got != want {
				t.Errorf("%q\n got %q\nwant %q", src, got, want)
			}
		}
	}
}

// leaves lists the scalars below n with their keys, leaving out indexes and all that is below skip.
func leaves(n, skip Node, path string) (list []string) {
	switch {
	case n == skip:
	case n.Kind() == Object || n.Kind() == Array:
		for m := range n.Members() {
			list = append(list, leaves(m.Value, skip, path+"."+m.Key)...)
		}
		for _, item := range n.Items() {
			list = append(list, leaves(item, skip, path)...)
		}
	default:
		list = []string{path + "=" + n.Text()}
	}
	slices.Sort(list)
	return list
}

func TestEveryEditOfEveryValueChangesNothingElse(t *testing.T) {
	for format, sample := range samples {
		tree := Parse(format, sample)
		check := func(what string, edits []text.Edit, gone Node, added ...string) {
			edited := Parse(format, text.Apply(sample, edits...))
			want := slices.Sorted(slices.Values(append(leaves(tree.Root(), gone, ""), added...)))
			if got := leaves(edited.Root(), Node{}, ""); len(edited.Problems()) > 0 || !reflect.DeepEqual(got, want) {
				t.Errorf("%s: %v\n%s", what, edited.Problems(), udiff.Unified("before", "after", sample, edited.Source()))
			}
			// The second comment is inside a value, and goes when that does.
			inside := slices.Contains([]string{"remove .window", "remove .window.grants"}, what)
			if kept := strings.Count(edited.Source(), "#"); kept < strings.Count(sample, "#") && !inside {
				t.Errorf("%s loses a comment", what)
			}
		}
		var visit func(n Node, path string)
		visit = func(n Node, path string) {
			if n.Kind() == Object {
				check("insert in "+path, tree.Insert(n, "new", 1), Node{}, path+".new=1")
				check("insert a table in "+path, tree.Insert(n, "new", Table{{"a", 1}}), Node{}, path+".new.a=1")
			}
			if n.Kind() == Array {
				check("append to "+path, tree.Append(n, Table{{"a", 1}}), Node{}, path+".a=1")
			}
			for _, item := range n.Items() {
				check("remove from "+path, tree.Remove(item), item)
				visit(item, path)
			}
			for m := range n.Members() {
				at := path + "." + m.Key
				check("remove "+at, tree.Remove(m.Value), m.Value)
				check("rename "+at, tree.Rename(m, "new"), m.Value, leaves(m.Value, Node{}, path+".new")...)
				check("move "+at, tree.Move(m, "to", "new"), m.Value, leaves(m.Value, Node{}, ".to.new")...)
				visit(m.Value, at)
			}
		}
		visit(tree.Root(), "")
	}
}

func TestAt(t *testing.T) {
	for _, c := range []struct {
		format    Format
		src, want string
	}{
		{JSON, `{"a": {"b": [1, "x|"]}}`, "a b 1"},
		{JSON, `{"a": {"|b": 1}}`, "a b key"},
		{JSON, `{"a": {"b": 1, | }}`, "a"},
		{JSON, `| {"a": 1}`, ""},
		{TOML, "[a.b]\nc.d = { e = [1|] }", "a b c d e 0"},
		{TOML, "[a|.b]", "a key"},
		{TOML, "[a]\nc|.d = 1", "a c key"},
		{TOML, "[[a]]\n[[a]]\n[a.b]\n|\n[[a]]", "a 1 b"},
		{TOML, "[[a]]\n[[a|]]", "a key"},
		{TOML, "[a]\nx = 1\n[b]\n[a]\ny = |2", "a y"},
	} {
		path, onKey := Parse(c.format, strings.Replace(c.src, "|", "", 1)).At(strings.Index(c.src, "|"))
		var got []string
		for _, step := range path {
			if step.Parent.Kind() == Array {
				got = append(got, fmt.Sprint(step.Index))
			} else {
				got = append(got, step.Member.Key)
			}
		}
		if onKey {
			got = append(got, "key")
		}
		if strings.Join(got, " ") != c.want {
			t.Errorf("%q: got %q, want %q", c.src, got, c.want)
		}
	}
}
