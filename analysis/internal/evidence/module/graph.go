package module

import "github.com/capls/capls/analysis/internal/wasm"

// A graph says which functions of a module call which.
type graph struct {
	*wasm.Module
	callers [][]uint32 // by callee, each caller once
	escapes []bool     // the host or an indirect call may reach the function
}

func newGraph(module *wasm.Module) (*graph, error) {
	g := &graph{module, make([][]uint32, len(module.Functions)), make([]bool, len(module.Functions))}
	for _, function := range module.Referenced {
		g.escapes[function] = true
	}
	for _, export := range module.Exports {
		if export.Kind == wasm.KindFunction {
			g.escapes[export.Index] = true
		}
	}
	if module.Start != nil {
		g.escapes[*module.Start] = true
	}
	for caller := range uint32(len(module.Functions)) {
		err := module.Instructions(caller, func(in *wasm.Instruction) {
			switch in.Op {
			case wasm.RefFunc:
				g.escapes[in.Index] = true
			case wasm.Call, wasm.ReturnCall:
				if known := g.callers[in.Index]; len(known) == 0 || known[len(known)-1] != caller {
					g.callers[in.Index] = append(known, caller)
				}
			}
		})
		if err != nil {
			return nil, err
		}
	}
	return g, nil
}
