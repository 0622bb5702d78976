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
	return derive(s, path, key, func(module *wasm.Module) (evidence.Evidence, error) { return readImports(module, calls) })
}

type importName struct{ module, name string }

func readImports(module *wasm.Module, calls []*schema.Call) (found evidence.Evidence, err error) {
	g, err := newGraph(module)
	if err != nil {
		return found, err
	}
	byName := map[importName][]*schema.Call{}
	for _, call := range calls {
		name := importName{call.Module, call.Name}
		byName[name] = append(byName[name], call)
	}
	tracer := tracer{graph: g, budget: traceBudget}
	for _, imported := range module.Imports {
		if imported.Kind != wasm.KindFunction {
			continue
		}
		linked := byName[importName{imported.Module, imported.Name}]
		if linked == nil {
			// The engine tries again without one leading underscore.
			linked = byName[importName{imported.Module, strings.TrimPrefix(imported.Name, "_")}]
		}
		for _, call := range linked {
			if call.Flag != nil {
				found.Add(flagEvidence(call, tracer.argument(imported.Index, call.Flag.Argument-1, call.Flag.Mask)))
			} else if len(call.Needs) > 0 {
				found.Uses = append(found.Uses, evidence.Use{AnyOf: evidence.Needs(call.Needs...), What: call.Name})
			}
		}
	}
	return found, nil
}

func flagEvidence(call *schema.Call, flags value) (found evidence.Evidence) {
	if flags&bitsClear != 0 {
		found.Uses = append(found.Uses, evidence.Use{AnyOf: evidence.Needs(call.Flag.Clear), What: call.Name})
	}
	if flags&bitsSet != 0 {
		found.Uses = append(found.Uses, evidence.Use{AnyOf: evidence.Needs(call.Flag.Set), What: call.Name})
	}
	either := []string{call.Flag.Clear, call.Flag.Set}
	if flags&computed != 0 {
		found.Gaps = append(found.Gaps, evidence.Gap{Capabilities: either, Why: "the module calls " + call.Name + " with a computed flag"})
	}
	return found
}
