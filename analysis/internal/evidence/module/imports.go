package module

import (
	"strings"

	"github.com/capls/capls/analysis/internal/evidence"
	"github.com/capls/capls/analysis/internal/files"
	"github.com/capls/capls/analysis/internal/wasm"
	"github.com/capls/capls/schema"
)

// importsKey tells one platform's table of calls from another's by its first entry.
type importsKey struct{ first *schema.Call }

// Imports returns what the core module at path needs, given the platform's host functions.
func Imports(s *files.Snapshot, path string, calls []*schema.Call) evidence.Evidence {
	var key importsKey
	if len(calls) > 0 {
		key.first = calls[0]
	}
	return derive(s, path, key, func(b *reading) evidence.Evidence {
		if b.graph != nil {
			b.readImports(calls)
		}
		return b.evidence
	})
}

type importName struct{ module, name string }

type callIndex map[importName][]*schema.Call

func indexCalls(calls []*schema.Call) callIndex {
	byName := callIndex{}
	for _, call := range calls {
		name := importName{call.Module, call.Name}
		byName[name] = append(byName[name], call)
	}
	return byName
}

// find returns the checks of an imported function. The engine tries again without one leading underscore.
func (c callIndex) find(module, name string) []*schema.Call {
	if matches := c[importName{module, name}]; matches != nil {
		return matches
	}
	return c[importName{module, strings.TrimPrefix(name, "_")}]
}

func (b *reading) readImports(calls []*schema.Call) {
	host := indexCalls(calls)
	// A module may import one function many times.
	var linked []*schema.Call
	indexes := map[*schema.Call][]uint32{}
	for _, imported := range b.Imports {
		if imported.Kind != wasm.KindFunction {
			continue
		}
		for _, call := range host.find(imported.Module, imported.Name) {
			if indexes[call] == nil {
				linked = append(linked, call)
			}
			indexes[call] = append(indexes[call], imported.Index)
		}
	}
	tracer := tracer{graph: b.graph, budget: traceBudget}
	for _, call := range linked {
		if call.Flag != nil {
			b.useByFlag(call, tracer.argument(indexes[call], call.Flag.Argument-1, call.Flag.Mask))
		} else if len(call.Needs) > 0 {
			b.use(call.Name, call.Needs...)
		}
	}
}

func (b *reading) useByFlag(call *schema.Call, flags value) {
	if flags&bitsClear != 0 {
		b.use(call.Name, call.Flag.Clear)
	}
	if flags&bitsSet != 0 {
		b.use(call.Name, call.Flag.Set)
	}
	if flags&computed != 0 {
		b.gap([]string{call.Flag.Clear, call.Flag.Set}, "the module calls "+call.Name+" with a computed flag")
	}
}
