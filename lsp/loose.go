package lsp

import (
	"encoding/json"
	"slices"
)

// A loose is JSON in which a part of an unexpected type counts as absent. Capabilities and
// settings are read this way: Lua clients send [] for {}, and users write settings by hand.
type loose struct{ value any }

func parseLoose(raw []byte) (l loose) {
	_ = json.Unmarshal(raw, &l.value) // what does not parse is absent
	return l
}

func (l loose) at(keys ...string) loose {
	for _, key := range keys {
		l = loose{l.object()[key]}
	}
	return l
}

func (l loose) exists() bool { return l.value != nil }

func (l loose) object() map[string]any {
	object, _ := l.value.(map[string]any)
	return object
}

func (l loose) list() (items []loose) {
	values, _ := l.value.([]any)
	for _, value := range values {
		items = append(items, loose{value})
	}
	return items
}

func (l loose) text() string {
	text, _ := l.value.(string)
	return text
}

func (l loose) flag() bool { return l.flagOr(false) }

func (l loose) flagOr(fallback bool) bool {
	if flag, ok := l.value.(bool); ok {
		return flag
	}
	return fallback
}

func (l loose) contains(number float64) bool { return slices.Contains(l.list(), loose{number}) }

// firstOf returns the first item of a list that is one of the choices, or "".
func (l loose) firstOf(choices ...string) string {
	for _, item := range l.list() {
		if slices.Contains(choices, item.text()) {
			return item.text()
		}
	}
	return ""
}
