package js

import (
	"strings"
	"testing"

	"github.com/capls/capls/analysis/internal/evidence/js/flow"
	"github.com/capls/capls/analysis/internal/evidence/js/token"
	"github.com/capls/capls/analysis/internal/text"
	"github.com/capls/capls/schema"
)

var seeds = []string{
	"const {b2g: {alarmManager: a}} = navigator; a?.add(`x${navigator['moz' + 'Alarms']}`)",
	"function area(k = 'music') { return navigator.getDeviceStorage(k) } for (const s of [area()]) s.delete(/[/]/)",
	"class A { s: S = navigator.getDeviceStorages(E.x)[0]; m<T>(n: T): void { this.s!.get(n as any) } } enum E { x = 'sdcard' }",
	"const o = {mozSystem: !0, ...p}; new XMLHttpRequest(o).open('GET', location.origin + u); export default (x) => <a b={x}>it's</a>",
	"if (!navigator.b2g) { navigator.mozSettings.createLock().set({}) } else { ['audio'].forEach(k => n.getUserMedia({[k]: true})) }",
	"<script type=module>import a from './a'</script><audio mozaudiochannel='content' onplay=\"f(`${x}`)\" :b='c'>{{ d }}{#if e}{/if}",
}

// FuzzRead checks that any text is read in each language, with paired brackets and every place inside the text.
func FuzzRead(f *testing.F) {
	for _, seed := range seeds {
		for language := range token.Svelte + 1 {
			f.Add(seed, uint8(language))
		}
	}
	f.Fuzz(func(t *testing.T, src string, language uint8) {
		readEverything(t, src, token.Language(language)%(token.Svelte+1))
	})
}

// TestHostileShapesEnd reads code whose nesting or repetition would make a naive reader recurse or backtrack without end.
func TestHostileShapesEnd(t *testing.T) {
	for _, unit := range []string{"(", "[/", "`${", "<a b={", "<a>", "a=>", "x=navigator||", "navigator.b2g.", "{a:", "function f(a){return f(", "<script>"} {
		for _, language := range []token.Language{token.JavaScript, token.Svelte} {
			readEverything(t, "navigator.getDeviceStorage("+strings.Repeat(unit, 600), language)
		}
	}
}

func readEverything(t *testing.T, src string, language token.Language) {
	check := func(span text.Span) {
		if span.Start < 0 || span.Start > span.End || span.End > len(src) {
			t.Fatalf("%v is outside the %d bytes of the text", span, len(src))
		}
	}
	list := token.Scan(src, language)
	for i, each := range list.Tokens {
		check(each.Span())
		if each.Kind == token.Punct && strings.Contains("()[]{}", each.Text) && int(list.Tokens[each.Mate].Mate) != i {
			t.Fatalf("the bracket at %d has no partner", each.Start)
		}
	}
	code := flow.NewFile("index.html", list)
	for _, l := range linksOf(code) {
		check(l.at.Span)
	}
	for _, sight := range blockedIn(code) {
		check(sight.At.Span)
	}
	for _, id := range []string{"kaios-2.5", "kaios-3"} {
		for _, use := range read(flow.NewProgram(false, code), schema.Find(id), map[*flow.File]bool{code: true}).Uses {
			check(use.At.Span)
		}
	}
}
