package module

import "math/bits"

// A value is everything that a number may be, as far as one mask of bits is concerned.
// Joining two paths through a function is a bitwise or.
type value uint64

const (
	bitsClear value = 1 << iota // a number with no bit of the mask
	bitsSet                     // a number with some bit of the mask
	computed                    // anything
	parameter                   // the function's first parameter; the higher bits are its others

	firstParameterBit = 3
	maxParameters     = 64 - firstParameterBit
)

// traceBudget bounds the instructions and locals that the tracing of one module visits.
const traceBudget = 40_000_000

// A tracer finds what a module passes to a function.
type tracer struct {
	*graph
	budget int
}

type sink struct {
	function uint32
	argument int // counted from 0
}

// argument returns what any call may pass as this argument, looking through the functions that only hand it on.
func (t *tracer) argument(functions []uint32, argument int, mask uint32) (passed value) {
	var queue []sink
	for _, function := range functions {
		queue = append(queue, sink{function, argument})
	}
	for seen := make(map[sink]bool); len(queue) > 0; queue = queue[1:] {
		target := queue[0]
		if t.escapes[target.function] || target.argument >= len(t.Functions[target.function].Type.Params) {
			passed |= computed
			continue
		}
		for _, caller := range t.callers[target.function] {
			found := t.passedBy(caller, target, mask)
			passed |= found % parameter
			for rest := uint64(found >> firstParameterBit); rest != 0; rest &= rest - 1 {
				if wrapper := (sink{caller, bits.TrailingZeros64(rest)}); !seen[wrapper] {
					seen[wrapper] = true
					queue = append(queue, wrapper)
				}
			}
		}
	}
	return passed
}

// passedBy runs one function on values, and returns what it passes to the target.
func (t *tracer) passedBy(function uint32, target sink, mask uint32) value {
	m := machine{tracer: t, target: target, mask: mask}
	if t.budget < 0 || !m.survey(function) {
		return computed
	}
	m.frames = []frame{{}}
	if t.Instructions(function, m.step) != nil || t.budget < 0 {
		return computed
	}
	return m.passed
}
