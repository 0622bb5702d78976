package syntax

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/capls/capls/analysis/internal/text"
)

// unmark removes « and » from src, and returns the span that they enclosed.
func unmark(src string) (string, text.Span) {
	before, rest, _ := strings.Cut(src, "«")
	inside, after, _ := strings.Cut(rest, "»")
	return before + inside + after, span(len(before), len(before)+len(inside))
}

func asJSON(t *testing.T, n Node) string {
	data, err := json.Marshal(plain(n))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// Each text has one fault. It must give one problem, on the marked span, and the tree that its author meant.
func TestOneCauseGivesOneProblem(t *testing.T) {
	const repaired, unclear = true, false
	for _, c := range []struct {
		format   Format
		src      string
		kind     ProblemKind
		repaired bool
		meaning  string
	}{
		{JSON, "«» \n", Empty, unclear, `""`},
		{JSON, "«\uFEFF»{}", BOM, repaired, `{}`},
		{JSON, "{\n \"a\": «\"x\"»\n \"b\": 1\n}", MissingComma, repaired, `{"a":"x","b":1}`},
		{JSON, "«```json»\n{\"a\": 1}\n```\n", Space, repaired, `{"a":1}`},
		{TOML, "«```toml»\r\na = 1\r\n```", Space, repaired, `{"a":1}`},
		{JSON, `[«1» 2]`, MissingComma, repaired, `[1,2]`},
		{JSON, `{"a": [1«,»]}`, TrailingComma, repaired, `{"a":[1]}`},
		{JSON, `[1,«,»2]`, ExtraComma, repaired, `[1,2]`},
		{JSON, "{\n «// \"b\": 1,»\n \"a\": 1\n}", Comment, repaired, `{"a":1}`},
		{JSON, `{"a": «/* why */» 1}`, Comment, repaired, `{"a":1}`},
		{JSON, "{\n «# why»\n \"a\": 1\n}", Malformed, unclear, `{"a":1}`},
		{JSON, `{«“a”»: “it’s”, “b”: [”c”]}`, Quotes, repaired, `{"a":"it’s","b":["c"]}`},
		{JSON, `{"a": «"x”», "b": 1}`, Quotes, repaired, `{"a":"x","b":1}`},
		{JSON, `{«'a'»: 'say "hi"'}`, Quotes, repaired, `{"a":"say \"hi\""}`},
		{JSON, `{«a»: 1, b: 2}`, Quotes, repaired, `{"a":1,"b":2}`},
		{JSON, "{\n«\u00A0\u00A0»\"a\":\u00A01\u00A0}", Space, repaired, `{"a":1}`},
		{JSON, "{\n \"a\": «\"x»,\n \"b\": 1\n}", Malformed, repaired, `{"a":"x","b":1}`},
		{JSON, "{\n \"a\": [«\"x»],\n \"b\": 1\n}", Malformed, repaired, `{"a":["x"],"b":1}`},
		{JSON, `{"a": [«"x», "y"], "b": 1}`, Malformed, repaired, `{"a":["x","y"],"b":1}`},
		{JSON, `{«"a»: "x", "b": 1}`, Malformed, repaired, `{"a":"x","b":1}`},
		{JSON, "{\n «\"a»: 1,\n \"b\": 1\n}", Malformed, repaired, `{"a":1,"b":1}`},
		{JSON, "{\n «\"na»\n \"b\": 1\n}", Malformed, unclear, `{"b":1,"na":""}`},
		{JSON, `{"a": «x y"», "b": 1}`, Malformed, repaired, `{"a":"x y","b":1}`},
		{JSON, `{«a"»: 1}`, Malformed, repaired, `{"a":1}`},
		{JSON, `{"a": "say «"»hi" now", "b": 1}`, Malformed, repaired, `{"a":"say \"hi\" now","b":1}`},
		{JSON, `{"a": "a 5«"» screen", "b": 1}`, Malformed, repaired, `{"a":"a 5\" screen","b":1}`},
		{JSON, "{\"a\": \"one«\n»two\",\n \"b\": 1}", Malformed, repaired, `{"a":"one\ntwo","b":1}`},
		{JSON, `{"a": "C:«\»Users\Me"}`, Malformed, repaired, `{"a":"C:\\Users\\Me"}`},
		{JSON, `{«"a"» 1}`, Malformed, repaired, `{"a":1}`},
		{JSON, `{"a" «=» 1}`, Malformed, repaired, `{"a":1}`},
		{JSON, `{"a": 1«;» "b": 2}`, Malformed, repaired, `{"a":1,"b":2}`},
		{JSON, "{\n «\"a\"»:\n \"b\": 1\n}", Malformed, unclear, `{"a":"","b":1}`},
		{JSON, `{"a": «True»}`, Malformed, repaired, `{"a":true}`},
		{JSON, `{"a": «My App», "b": 1}`, Malformed, repaired, `{"a":"My App","b":1}`},
		{JSON, `{"a": «0x10»}`, Malformed, unclear, `{"a":"0x10"}`},
		{JSON, "{\n \"a\": «[»\"x\",\n \"b\": 1\n}", Malformed, repaired, `{"a":["x"],"b":1}`},
		{JSON, `{"a": «[»"x"}`, Malformed, repaired, `{"a":["x"]}`},
		{JSON, `{"a": ["x"]«]», "b": 1}`, Malformed, unclear, `{"a":["x"],"b":1}`},
		{JSON, "{\n \"a\": «{»\n  \"x\": 1,\n \"b\": 1\n}", Malformed, repaired, `{"a":{"x":1},"b":1}`},
		{JSON, "{\n \"a\": «[»1,\n", Unclosed, repaired, `{"a":[1]}`},
		{JSON, "«{»\n \"a\": {\n  \"b\": 1\n }\n", Unclosed, repaired, `{"a":{"b":1}}`},
		{JSON, "{}\n«}»\n", TrailingText, repaired, `{}`},
		{JSON, "«x»{\"a\": 1}", Malformed, unclear, `{"a":1}`},

		{TOML, "a = «\"x»\nb = 1", Malformed, repaired, `{"a":"x","b":1}`},
		{TOML, "a = [«\"x», \"y\"]\nb = 1", Malformed, repaired, `{"a":["x","y"],"b":1}`},
		{TOML, "a = «“x”»\nb = [‘y’]", Quotes, repaired, `{"a":"x","b":["y"]}`},
		{TOML, "a«\u00A0»=\u00A01", Space, repaired, `{"a":1}`},
		{TOML, "# why«\r»[t]\ra = 1\rb = 2\r", Space, repaired, `{"t":{"a":1,"b":2}}`},
		{TOML, "«a» =\nb = 1", Malformed, unclear, `{"a":"","b":1}`},
		{TOML, "«na»\nb = 1", Malformed, unclear, `{"b":1,"na":""}`},
		{TOML, "«a» 1", Malformed, repaired, `{"a":1}`},
		{TOML, "a«:» 1", Malformed, repaired, `{"a":1}`},
		{TOML, "a = «My App» # why", Malformed, repaired, `{"a":"My App"}`},
		{TOML, "a = «0.1.0»", Malformed, repaired, `{"a":"0.1.0"}`},
		{TOML, "a = 1«,»\nb = 2", Malformed, repaired, `{"a":1,"b":2}`},
		{TOML, "«//» why\na = 1", Malformed, repaired, `{"a":1}`},
		{TOML, "«[t»\na = 1", Malformed, repaired, `{"t":{"a":1}}`},
		{TOML, "«[[t]»\na = 1", Malformed, repaired, `{"t":[{"a":1}]}`},
		{TOML, "a = «[»\"x\",\nb = 1", Malformed, repaired, `{"a":["x"],"b":1}`},
		{TOML, "a = «[»\n \"x\",\n\n[t]\nb = 1", Malformed, repaired, `{"a":["x"],"t":{"b":1}}`},
		{TOML, "a = «{» x = 1\nb = 1", Malformed, repaired, `{"a":{"x":1},"b":1}`},
		{TOML, "a = «{» x = 1,\nb = 1\nc = { d = 1 }", Malformed, repaired, `{"a":{"x":1},"b":1,"c":{"d":1}}`},
		{TOML, "a = «[»1", Unclosed, repaired, `{"a":[1]}`},
		{TOML, "a = [\n «\"x\"»\n \"y\"\n]", MissingComma, repaired, `{"a":["x","y"]}`},
		{TOML, "a = 1\n«a» = 2", DuplicateKey, unclear, `{"a":1}`},
		{TOML, "[t]\na = 1\n[«t»]\nb = 2", DuplicateKey, unclear, `{"t":{"a":1,"b":2}}`},
		{TOML, "a = { x = 1«,» }", NewerTOML, repaired, `{"a":{"x":1}}`},
		{TOML, "a = «{»\n x = 1,\n y = 2,\n}\nb = 1", NewerTOML, repaired, `{"a":{"x":1,"y":2},"b":1}`},
		{TOML, "a = «{» # why\n x = 1\n}", NewerTOML, unclear, `{"a":{"x":1}}`},
		{TOML, `a = "«\x41»"`, NewerTOML, repaired, `{"a":"A"}`},
		{TOML, "a = " + strings.Repeat("[", maxDepth) + "«[»", TooDeep, unclear, ""},
	} {
		src, where := unmark(c.src)
		tree := Parse(c.format, src)
		problems := tree.Problems()
		if len(problems) != 1 || problems[0].Kind != c.kind || problems[0].Span != where {
			t.Errorf("%q: got %v, want one %s at %v", src, problems, c.kind, where)
			continue
		}
		if got := asJSON(t, tree.Root()); got != c.meaning && c.meaning != "" {
			t.Errorf("%q means %s, want %s", src, got, c.meaning)
		}
		fixed := Parse(c.format, text.Apply(src, problems[0].Repair...))
		if c.repaired && (len(fixed.Problems()) > 0 || asJSON(t, fixed.Root()) != c.meaning) {
			t.Errorf("%q is repaired to %q, with %v", src, fixed.Source(), fixed.Problems())
		}
	}
}

func TestProblemsAreBounded(t *testing.T) {
	tree := Parse(JSON, "["+strings.Repeat("1, // why\n", 3*maxPerKind)+"x]")
	if problems := tree.Problems(); len(problems) != maxPerKind+1 || problems[maxPerKind].Kind != Malformed {
		t.Errorf("got %d problems, want %d comments and the fault after them", len(problems), maxPerKind)
	}
}
