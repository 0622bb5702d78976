package wat

import (
	"strings"
	"testing"

	"github.com/capls/capls/analysis/internal/text"
)

var sections = []struct{ src, payload, fault string }{
	{`(module (@custom "m" "{\"a\":1}"))`, `{"a":1}`, ""},
	{`(module (@custom "m" (after last) "a" "" "b\n"))`, "ab\n", ""},
	{"(module\n (custom \"m\"\n  (data \"a\" ;; \"not\"\n   (; (; \"this\" ;) ;) \"b\")\n )\n (data \"c\"))", "ab", ""},
	{`(@custom "\6d" "\c3\a9 \u{1F600} \\ \'é")`, `é 😀 \ 'é`, ""},
	{`;; (@custom "m" "a")` + "\n" + `(data "(@custom \"m\"") (@custom "other" "b") (@custom "m" "c")`, "c", ""},
	{`(module (@custom "m"))`, "", ""},
	{"(module (@custom \"m\" \"a\"\n (data \"b\"))", "a", ""},
	{"(module (@custom \"m\" \"{\\\"a)\n (func (export \"f\")))", `{"a`, "closing quote"},
	{`(@custom "m" "a\q")`, `a\q`, "backslash"},
	{`(@custom "m" "{"a":1}")`, `{:1}`, "outside the quotes"},
}

func TestFind(t *testing.T) {
	for _, c := range sections {
		s, ok := Find(c.src, "m")
		if !ok || s.Text != c.payload || !strings.Contains(s.Fault, c.fault) || (s.Fault == "") != (c.fault == "") {
			t.Errorf("%s: got %+v, want %q with fault %q", c.src, s, c.payload, c.fault)
		}
	}
	if s, ok := Find(`(module (; (@custom "m" "a") ;) (import "custom" "m"))`, "m"); ok {
		t.Errorf("found %+v", s)
	}
}

func TestSpansMapThroughEscapes(t *testing.T) {
	const src = `(@custom "m" "{\"n\u{e9}\":" " \"x\"}")`
	s, _ := Find(src, "m")
	for payload, want := range map[string]string{`"né"`: `\"n\u{e9}\"`, `"x"`: `\"x\"`, `: `: `:" " `, ` "`: ` \"`} {
		start := strings.Index(s.Text, payload)
		host := s.ToHost(span(start, start+len(payload)))
		if got := src[host.Start:host.End]; got != want {
			t.Errorf("%s is at %s, want %s", payload, got, want)
		}
		if back, ok := s.FromHost(host.Start); !ok || back != start {
			t.Errorf("%s maps back to %d, want %d", payload, back, start)
		}
	}
	if at, ok := s.FromHost(strings.Index(src, "m")); ok {
		t.Errorf("the keyword maps to %d", at)
	}
}

func TestRemovingALineRemovesItsString(t *testing.T) {
	const src = "(@custom \"m\"\n  \"[\"\n  \"1,\"\n  \"2]\" ;; last\n)"
	s, _ := Find(src, "m")
	got := text.Apply(src, s.HostEdits([]text.Edit{{Span: span(1, 3)}})...)
	if want := "(@custom \"m\"\n  \"[\"\n  \"2]\" ;; last\n)"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestRewrite(t *testing.T) {
	for src, want := range map[string]string{
		`(custom "m" (data "a" "b"))`:                     `(@custom "m" "a" "b")`,
		"(custom \"m\"\n  (data \"a\") ;; why\n)":         "(@custom \"m\"\n  \"a\" ;; why\n)",
		"(custom \"m\"\r\n  (data\r\n  \"a\"\r\n  )\r\n)": "(@custom \"m\"\r\n  \"a\"\r\n)",
		`(@custom "m" "a")`:                               `(@custom "m" "a")`,
	} {
		s, _ := Find(src, "m")
		if got := text.Apply(src, s.Rewrite()...); got != want {
			t.Errorf("%q: got %q, want %q", src, got, want)
		}
	}
}

// FuzzSection checks that an edit of the payload, made in the host text, gives the edited payload.
func FuzzSection(f *testing.F) {
	for i, c := range sections {
		f.Add(c.src, uint8(i), uint8(2), "\"é\n\xff")
		f.Add(c.src, uint8(0), uint8(1), "")
	}
	f.Fuzz(func(t *testing.T, src string, at, length uint8, inserted string) {
		s, ok := Find(src, "m")
		if !ok {
			return
		}
		start := int(at) % (len(s.Text) + 1)
		e := text.Edit{Span: span(start, min(len(s.Text), start+int(length))), New: inserted}
		host := s.ToHost(e.Span)
		if host.Start < 0 || host.Len() < 0 || host.End > len(src) {
			t.Fatalf("%v maps to %v", e.Span, host)
		}
		edited, rewritten := text.Apply(src, s.HostEdits([]text.Edit{e})...), text.Apply(src, s.Rewrite()...)
		from, _ := s.FromHost(host.Start)
		to, _ := s.FromHost(host.End)
		if s.Fault != "" || span(from, to) != e.Span { // half typed, or inside the character of one escape
			return
		}
		if after, ok := Find(edited, "m"); !ok || after.Text != text.Apply(s.Text, e) {
			t.Fatalf("%v of %q gives %q", e, src, edited)
		}
		if after, ok := Find(rewritten, "m"); !ok || after.Text != s.Text {
			t.Fatalf("%q is rewritten to %q", src, rewritten)
		}
	})
}
