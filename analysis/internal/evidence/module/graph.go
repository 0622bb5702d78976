package module

import (
	"slices"

	"github.com/capls/capls/analysis/internal/wasm"
)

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

// reached marks the functions that the host or an indirect call may lead to.
func (g *graph) reached() []bool {
	callees := make([][]uint32, len(g.callers))
	var queue []uint32
	for callee, callers := range g.callers {
		for _, caller := range callers {
			callees[caller] = append(callees[caller], uint32(callee))
		}
		if g.escapes[callee] {
			queue = append(queue, uint32(callee))
		}
	}
	reached := slices.Clone(g.escapes)
	for ; len(queue) > 0; queue = queue[1:] {
		for _, callee := range callees[queue[0]] {
			if !reached[callee] {
				reached[callee] = true
				queue = append(queue, callee)
			}
		}
	}
	return reached
}
