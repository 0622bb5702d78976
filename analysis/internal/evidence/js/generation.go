package js

import "github.com/capls/capls/analysis/internal/evidence/js/flow"

// isForOtherGeneration reports whether a token stands in a branch of `if (navigator.b2g)` that this generation never takes.
func (r *reading) isForOtherGeneration(at flow.Ref) bool {
	for block := at.Parent(); block.Exists(); block = block.Parent() {
		closer, isElse := block.Prev(), block.Prev().Is("else")
		if isElse {
			closer = closer.Prev().Mate().Prev()
		}
		if !block.Is("{") || !closer.Is(")") || !closer.Mate().Prev().Is("if") {
			continue
		}
		if holdsOn3, isTest := testsGeneration(flow.Inside(closer.Mate())); isTest && holdsOn3 != isElse != (r.format.Variant == "3") {
			return true
		}
	}
	return false
}

// testsGeneration reads a condition that only asks whether there is a `b2g`.
func testsGeneration(condition flow.Expr) (holdsOn3, isTest bool) {
	holdsOn3 = true
	for at := range condition.Outer() {
		switch {
		case at.Is("&&", "||", "?") || at.Is(".", "?.") && isTest:
			return false, false
		case at.Text() == "b2g" || at.Is("[") && at.Next().Text() == "b2g":
			isTest = true
		case at.Is("!", "!=", "!==") || at.Text() == "undefined" || at.Is("null"):
			holdsOn3 = !holdsOn3
		}
	}
	return holdsOn3, isTest
}
