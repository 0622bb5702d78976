package complete

import (
	"strings"
	"testing"

	"github.com/capls/capls/analysis/internal/syntax"
	"github.com/capls/capls/analysis/internal/wat"
)

func TestInSection(t *testing.T) {
	for _, c := range []struct{ marked, label, want string }{
		{`"{\"\u{e9}\": 1 \"na|\"}"`, "name", `"{\"\u{e9}\": 1, \"name\": \"my_app\"}"`},
		{`"{\22capabilities\22: [\22hw.|\22]}"`, "hw.*", `"{\22capabilities\22: [\"hw.*\"]}"`},
		{"\"{\\\"a\\\": 1 \" ;; b\n \"|}\"", "name", "\"{\\\"a\\\": 1, \" ;; b\n \"\\\"name\\\": \\\"my_app\\\"}\""},
		{`"|"`, "AkiraOS manifest", `"{\n  \"name\": \"my_app\",\n  \"version\": \"1.0.0\",\n  \"capabilities\": []\n}\n"`},
		{`"{\"na" "m|\"}"`, "", ""},
		{`"{\|"na\"}"`, "", ""},
		{`"{" |"}"`, "", ""},
	} {
		const opening = `(@custom "m" `
		host, cursor := open("akira", opening+c.marked)
		section, _ := wat.Find(host.Tree.Source(), "m")
		m := host.WithTree(syntax.Parse(syntax.JSON, section.Text))
		items := InSection(m, section, cursor)
		if c.label == "" {
			if len(items) > 0 {
				t.Errorf("%s offers %q", c.marked, labels(items))
			}
			continue
		}
		checkShape(t, host, cursor, items)
		item := find(t, items, c.label)
		if got := accept(host, item); got != opening+c.want {
			t.Errorf("got  %s\nwant %s", got, opening+c.want)
		}
		if typed := host.Tree.Source()[item.Span.Start:cursor]; !strings.HasPrefix(item.Filter, typed) {
			t.Errorf("the filter %s does not begin with %s", item.Filter, typed)
		}
	}
}
