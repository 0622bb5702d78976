package markdown

import "testing"

func TestUsersTextStaysText(t *testing.T) {
	for _, c := range []struct{ got, want string }{
		{Code("plain"), "`plain`"},
		{Code("a`b"), "`` a`b ``"},
		{Code("two\nlines"), "`two\\nlines`"},
		{Escape("![x](http://example.org) <b>"), `!\[x\](http://example.org) \<b\>`},
		{Plain(Code("a`b*")), "a`b*"},
		{Plain(Escape("[x](y) `z`")), "[x](y) z"},
	} {
		if c.got != c.want {
			t.Errorf("got %s, want %s", c.got, c.want)
		}
	}
}
