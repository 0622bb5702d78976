package azuresphere

import (
	"fmt"
	"slices"
	"strings"

	"github.com/capls/capls/analysis/internal/manifest"
	"github.com/capls/capls/analysis/internal/syntax"
	"github.com/capls/capls/schema"
)

// A form is how a host or a GUID is written.
type form uint8

const (
	wellFormed form = iota
	mixedCase       // well formed, but to be compared in lower case
	placeholder
	malformed
)

// isPlaceholder reports whether a value is what a template tells its user to replace.
func isPlaceholder(value string) bool {
	if len(value) < 4 {
		return false
	}
	switch first, last := value[0], value[len(value)-1]; {
	case first == '<' && last != '>' && strings.Contains(value, " ") && !strings.Contains(value, ">"),
		first == '<' && last == '>' && strings.Count(value, "<") == 1,
		first == '*' && last == '*' && value[1] == '*':
		return true
	}
	// Thousands of values may pass through here on a keystroke, so only a telling letter starts a comparison.
	for i := 0; i+4 <= len(value); i++ {
		letter := value[i] | 0x20
		if letter == 'x' && strings.EqualFold(value[i:i+4], "xxxx") ||
			(letter == 'y' || letter == 'r' || letter == 'c') && (i == 0 || !isLetter(value[i-1])) && startsRequest(value[i:]) {
			return true
		}
	}
	return false
}

// startsRequest reports whether text begins with words that are addressed to a template's user.
func startsRequest(text string) bool {
	for _, words := range [...][2]string{{"replace", "with"}, {"replace", "me"}, {"change", "this"}, {"change", "me"}} {
		if rest, found := cutFold(text, words[0]); found {
			rest, found = cutFold(strings.TrimLeft(rest, " _-"), words[1])
			if found && (rest == "" || !isLetter(rest[0])) {
				return true
			}
		}
	}
	rest, found := cutFold(text, "your")
	if !found {
		return false
	}
	// "your" also starts real names, so it counts only before one of the things that templates ask for.
	rest, _, _ = strings.Cut(strings.ToLower(rest), ".")
	return slices.ContainsFunc([]string{"hostname", "hub", "scope", "tenant", "iot", "dps", "string", "address", "endpoint", "here"},
		func(thing string) bool { return strings.Contains(rest, thing) })
}

func cutFold(text, prefix string) (rest string, found bool) {
	if len(text) < len(prefix) || text[1]|0x20 != prefix[1] || !strings.EqualFold(text[:len(prefix)], prefix) {
		return text, false
	}
	return text[len(prefix):], true
}

func isLetter(b byte) bool { return 'a' <= b|0x20 && b|0x20 <= 'z' }

// isProse reports whether a value that is no host or GUID was never meant to be one.
func isProse(value string) bool {
	return value == "" || isPlaceholder(value) || strings.Contains(strings.TrimSpace(value), " ") && !strings.Contains(value, ".") ||
		strings.ContainsAny(value, "<>") || strings.Contains(value, "**") || strings.Contains(value, "${") ||
		strings.Count(value, "@") == 2
}

// unfilled reports a placeholder. It is only a warning, since samples are published that way.
func unfilled(node syntax.Node, capability, so, advice string, fixes ...manifest.Fix) manifest.Finding {
	what := fmt.Sprintf("%s looks like a placeholder", quote(node.Text()))
	if node.Text() == "" {
		what = "the value is empty"
	}
	return fault(codePlaceholder, node, capability, what, schema.Effect{Severity: schema.Warning, So: so}, advice, fixes...)
}

func checkArguments(m *manifest.Manifest) (findings []manifest.Finding) {
	for _, item := range m.Get(keyArguments).Items() {
		if isText(item) && isPlaceholder(item.Text()) {
			findings = append(findings, unfilled(item, "", "the app would start with it as written", "fill in the real value"))
		}
	}
	return findings
}

// quote shows a value in a message, cut short if it is long.
func quote(value string) string {
	const most = 80
	if len(value) > most {
		value = strings.ToValidUTF8(value[:most], "") + "…"
	}
	return fmt.Sprintf("%q", value)
}

func replaceWith(m *manifest.Manifest, node syntax.Node, value any, safety manifest.Safety) manifest.Fix {
	return manifest.Fix{Title: fmt.Sprintf("Change to %#v", value), Edits: m.Tree.Replace(node, value), Safety: safety}
}
