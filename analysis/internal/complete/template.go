package complete

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/capls/capls/analysis/internal/manifest"
	"github.com/capls/capls/analysis/internal/syntax"
	"github.com/capls/capls/schema"
)

// A template is text to insert, with the places where the author goes on typing.
type template []piece

type piece struct {
	text   string
	isStop bool
}

func plain(s string) template { return template{{text: s}} }

// stopBetween makes a tab stop that holds a placeholder, between two pieces of plain text.
func stopBetween(before, placeholder, after string) template {
	return template{{text: before}, {placeholder, true}, {text: after}}
}

var (
	snippetText        = strings.NewReplacer(`\`, `\\`, `$`, `\$`)
	snippetPlaceholder = strings.NewReplacer(`\`, `\\`, `$`, `\$`, `}`, `\}`)
)

// render writes the template as plain text and as a snippet.
func (t template) render() (text, snippet string) {
	stops := 0
	for _, p := range t {
		text += p.text
		if !p.isStop {
			snippet += snippetText.Replace(p.text)
			continue
		}
		stops++
		if p.text == "" {
			snippet += "$" + strconv.Itoa(stops)
		} else {
			snippet += "${" + strconv.Itoa(stops) + ":" + snippetPlaceholder.Replace(p.text) + "}"
		}
	}
	return text, snippet
}

// skeleton returns a first value for a key, on one line: its example, or else the least that its type allows.
func skeleton(m *manifest.Manifest, key *schema.Key) template {
	if key == nil {
		return stopBetween(`"`, "", `"`)
	}
	switch value := firstValue(m, key).(type) {
	case string:
		quoted := syntax.Quote(value)
		return stopBetween(`"`, quoted[1:len(quoted)-1], `"`)
	case bool, int, int64, float64:
		return stopBetween("", fmt.Sprint(value), "")
	}
	switch key.Types()[0] {
	case "array":
		return stopBetween("[", "", "]")
	case "object":
		return tableSkeleton(m, key)
	case "boolean":
		return stopBetween("", "true", "")
	case "integer", "number":
		return stopBetween("", "0", "")
	}
	return stopBetween(`"`, "", `"`)
}

// firstValue returns the likeliest value of a key, or nil. For a key that must be set, the platform may know it.
func firstValue(m *manifest.Manifest, key *schema.Key) any {
	if key.Required != nil && len(key.Children) == 0 {
		if suggestions := suggest(m, key); len(suggestions) == 1 {
			return suggestions[0].Value
		}
	}
	switch {
	case key.Example != nil:
		return key.Example
	case key.Default == nil && len(key.Values) > 0:
		return key.Values[0].Value
	}
	return key.Default
}

func tableSkeleton(m *manifest.Manifest, key *schema.Key) template {
	members := requiredMembers(m, key, ", ")
	if len(members) == 0 {
		if len(key.Children) == 0 && key.Other == nil {
			return plain("{}")
		}
		return stopBetween("{", "", "}")
	}
	return slices.Concat(plain("{ "), members[1:], plain(" }"))
}

// requiredMembers writes the keys that a table must have, each after a separator.
func requiredMembers(m *manifest.Manifest, table *schema.Key, separator string) (members template) {
	format := m.Tree.Format()
	for _, key := range table.Children {
		if key.Required != nil {
			members = slices.Concat(members, plain(separator), plain(format.Key(key.Name)+sign(format)), skeleton(m, key))
		}
	}
	return members
}

// sign is what stands between a key and its value.
func sign(format syntax.Format) string {
	if format == syntax.TOML {
		return " = "
	}
	return ": "
}

func suggest(m *manifest.Manifest, key *schema.Key) []manifest.Suggestion {
	if m.Dialect.Suggest == nil {
		return nil
	}
	return m.Dialect.Suggest(m, key)
}
