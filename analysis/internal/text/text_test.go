package text

import (
	"bytes"
	"testing"
	"unicode/utf8"
)

var saved = []struct{ data, text, encoding, name string }{
	{"", "", "UTF-8", "utf-8"},
	{"{é}", "{é}", "UTF-8", "utf-8"},
	{"\xEF\xBB\xBF{é}", "{é}", "UTF-8 with a byte-order mark", "bom"},
	{"\xFF\xFE{\x00\x3D\xD8\x00\xDE", "{😀", "UTF-16 LE", "utf-16"},
	{"\xFE\xFF\x00{\x00\xE9", "{é", "UTF-16 BE", "utf-16"},
	{"{\x00}\x00", "{}", "UTF-16 LE", "utf-16"},
	{"\x00{\x00}", "{}", "UTF-16 BE", "utf-16"},
	{"\xFF\xFE\x00\x00{\x00\x00\x00", "{", "UTF-32 LE", "utf-16"},
	{"\x00\x00\x00{\x00\x00\x00}", "{}", "UTF-32 BE", "utf-16"},
	{"\x93caf\xE9\x94 \x81", "“café” \u0081", "a legacy code page", "legacy"},
	{"\"\x93\xFA\x95\x5C\"", "\"“ú•\uF75C\"", "a legacy code page", "legacy"}, // 日表 in Shift JIS
	{"\"caf\xE9\\\"\"", `"café\""`, "a legacy code page", "legacy"},
	{"\xC4\xE0 \xED\xE5\xF2\\n \xED\xE5\xF2 ", "Äà íåò\\n íåò ", "a legacy code page", "legacy"}, // Windows-1251
	{"café\x92s", "café\uF792s", "a mix of UTF-8 and a legacy code page", "legacy"},
	{"{\"name\": 1}\x00", "{\"name\": 1}\x00", "UTF-8", "utf-8"},
}

func TestDecode(t *testing.T) {
	for _, c := range saved {
		if text, e := Decode([]byte(c.data)); text != c.text || e.String() != c.encoding || e.Name() != c.name {
			t.Errorf("%q: got %q in %v (%s), want %q in %s (%s)", c.data, text, e, e.Name(), c.text, c.encoding, c.name)
		}
	}
}

func TestALegacyCodePageRefusesWhatItLacks(t *testing.T) {
	_, legacy := Decode([]byte("\xE9"))
	if data, err := legacy.Encode("é漢"); err == nil {
		t.Errorf("got %q", data)
	}
}

func FuzzEncodingRoundTrip(f *testing.F) {
	for _, c := range saved {
		f.Add([]byte(c.data))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		text, e := Decode(data)
		if back, err := e.Encode(text); err != nil || !bytes.Equal(back, data) || !utf8.ValidString(text) {
			t.Fatalf("%q is %q in %v, and comes back as %q (%v)", data, text, e, back, err)
		}
	})
}

func TestLines(t *testing.T) {
	const src = "a\r\né😀b\rc\n"
	lines := NewLines(src)
	for offset, want := range map[int][2]int{0: {1, 1}, 3: {2, 1}, 9: {2, 3}, 11: {3, 1}, 13: {4, 1}, 99: {4, 1}} {
		if line, column := lines.Position(offset); [2]int{line, column} != want {
			t.Errorf("offset %d is at %d:%d, want %v", offset, line, column, want)
		}
	}
	for i, want := range []string{"a", "é😀b", "c", "", ""} {
		if s := lines.Line(i + 1); src[s.Start:s.End] != want {
			t.Errorf("line %d is %q, want %q", i+1, src[s.Start:s.End], want)
		}
	}
	for src, want := range map[string]string{"a": "\n", "a\r\nb\n": "\r\n", "a\rb": "\r"} {
		if got := LineEnding(src); got != want {
			t.Errorf("%q ends its lines in %q, want %q", src, got, want)
		}
	}
}
