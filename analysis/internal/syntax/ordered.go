package syntax

import (
	"maps"
	"slices"
)

// Ordered makes a decoded value fit to be written: each map in it becomes a [Table], sorted by key.
func Ordered(value any) any {
	switch value := value.(type) {
	case map[string]any:
		table := Table{}
		for _, key := range slices.Sorted(maps.Keys(value)) {
			table = append(table, Field{key, Ordered(value[key])})
		}
		return table
	case []map[string]any:
		return orderedItems(value)
	case []any:
		return orderedItems(value)
	}
	return value
}

func orderedItems[T any](items []T) []any {
	ordered := make([]any, len(items))
	for i, item := range items {
		ordered[i] = Ordered(item)
	}
	return ordered
}
