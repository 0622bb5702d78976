package position

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"go.lsp.dev/protocol"
)

func TestOffsetClamps(t *testing.T) {
	const text = "a😀é\r\nb\rc"
	for _, test := range []struct {
		name         string
		unit         Unit
		line, column uint32
		want         int
	}{
		{"after a surrogate pair", UTF16, 0, 3, 5},
		{"inside a surrogate pair", UTF16, 0, 2, 1},
		{"inside a character's bytes", UTF8, 0, 3, 1},
		{"after a character's bytes", UTF8, 0, 5, 5},
		{"past a line that ends in CRLF", UTF16, 0, 99, 7},
		{"past a line that ends in CR", UTF16, 1, 1<<32 - 1, 10},
		{"past the last line", UTF16, 1<<32 - 1, 0, len(text)},
	} {
		if got := NewMapper(text, test.unit).Offset(protocol.Position{Line: test.line, Character: test.column}); got != test.want {
			t.Errorf("%s: offset %d, want %d", test.name, got, test.want)
		}
	}
	if got := NewMapper("", UTF16).Position(5); got != (protocol.Position{}) {
		t.Errorf("past the end of an empty text: %v", got)
	}
}

func TestColumnsOfALongLine(t *testing.T) {
	line := strings.Repeat("ab😀界é", 700)
	mapper := NewMapper("é\n"+line, UTF16)
	for offset := range line {
		want := protocol.Position{Line: 1, Character: uint32(len(utf16.Encode([]rune(line[:offset]))))}
		if got := mapper.Position(3 + offset); got != want || mapper.Offset(got) != 3+offset {
			t.Fatalf("byte %d: %v, which maps back to %d; want %v", offset, got, mapper.Offset(got)-3, want)
		}
	}
}

func TestEditedEqualsFresh(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	pieces := []string{"", "", "a", "\n", "\r", "\r\n", "x\n\r", "\n\ny"}
	mapper := NewMapper("", UTF16)
	for range 20_000 {
		old := mapper.text
		start := random.IntN(len(old) + 1)
		end := min(start+random.IntN(4), len(old))
		text := old[:start] + pieces[random.IntN(len(pieces))] + old[end:]
		mapper = mapper.Edited(start, end, text)
		if want := NewMapper(text, UTF16).lines; !slices.Equal(mapper.lines, want) {
			t.Fatalf("%q to %q: lines start at %v, want %v", old, text, mapper.lines, want)
		}
	}
}
