package c

import "slices"

// maxSplits is how many times over a statement may run to keep a variable's values apart.
const maxSplits = 128

func (s *solver) execute(n *node) (values []value) {
	switch n.op {
	case opSequence:
		for _, kid := range n.kids {
			if kid.op == opDeclare {
				s.place(kid)
			} else {
				values = s.evaluate(kid)
			}
		}
	case opIf:
		s.split(n, func() { values = s.join(values, s.branch(n), sure) })
	case opSwitch:
		s.split(n, func() { s.selection(n) })
	case opCount:
		return s.count(n)
	case opLoop:
		counted, at := s.evaluate(n.local.initial), off
		for _, v := range counted {
			if v.level < off {
				at = sure
			}
		}
		s.store(s.local(n.local), counted, sure)
		s.within(at, func() { s.evaluate(n.kids[0]) })
	case opReturn:
		if returned := s.evaluate(n.kids[0]); s.running.function != nil {
			s.store(s.resultOf(s.running), returned, sure)
		}
	}
	return values
}

func (s *solver) branch(n *node) (values []value) {
	holds, fails := truth(s.evaluate(n.kids[0]))
	if holds == fails && s.picksFromCount(n) {
		holds, fails = max(holds, unsure), max(fails, unsure)
	}
	for i, at := range []level{holds, fails} {
		s.within(at, func() { values = s.join(values, s.evaluate(n.kids[1+i]), at) })
	}
	return values
}

// picksFromCount reports whether an if tests a loop's counter and then passes it on, as code does that tries every pin.
func (s *solver) picksFromCount(n *node) bool {
	return len(s.pinned) > 0 && n.kids[0].has(func(tested *node) bool {
		_, isPinned := s.pinned[tested.local]
		return isPinned && tested.local.initial != nil && tested.local.initial.op == opCount && slices.ContainsFunc(n.kids[1:], func(branch *node) bool {
			return branch.has(func(call *node) bool {
				s.steps--
				return call.op == opCall && slices.ContainsFunc(call.kids, func(argument *node) bool { return argument.local == tested.local })
			})
		})
	})
}

func (s *solver) selection(n *node) {
	subject := s.evaluate(n.kids[0])
	sections := n.kids[1:]
	levels, unmatched := make([]level, len(sections)), slices.Clone(subject)
	for i, section := range sections {
		levels[i] = off
		for _, label := range section.kids[:len(section.kids)-1] {
			values := s.evaluate(label)
			matches, _ := truth(s.arithmetic("==", subject, values))
			levels[i] = min(levels[i], matches)
			if len(values) == 1 && values[0].kind == isNumber && values[0].level == sure {
				unmatched = slices.DeleteFunc(unmatched, values[0].sameAs)
			}
		}
	}
	above := off // the level at which the section above falls through
	for i, section := range sections {
		at, body := min(levels[i], above), section.kids[len(section.kids)-1]
		if section.number == 1 && slices.ContainsFunc(unmatched, func(v value) bool { return v.level < off }) {
			at = sure
		}
		s.within(at, func() { s.evaluate(body) })
		if above = at; leaves(body) {
			above = off
		}
	}
}

type passing struct {
	statement *node
	variable  *variable
}

// split runs an if or a switch once for each value of a variable that it tests and then passes to
// a call. That keeps the rows of a table apart, so that a row of one kind is not opened as another.
func (s *solver) split(n *node, run func()) {
	var chosen *variable
	var values []value
	n.kids[0].has(func(tested *node) bool {
		v := tested.local
		if _, isPinned := s.pinned[v]; tested.op != opName || v == nil || v.changes || isPinned {
			return false
		}
		if values = s.load(s.local(v)); len(values) > 1 && len(values)*s.splits <= maxSplits && s.isPassedOn(n, v) {
			chosen = v
		}
		return chosen != nil
	})
	if chosen == nil {
		run()
		return
	}
	s.splits *= len(values)
	for _, v := range values {
		s.pinned[chosen] = v
		run()
	}
	delete(s.pinned, chosen)
	s.splits /= len(values)
}

// isPassedOn reports whether a statement passes the variable to a call that can lead to a resource.
func (s *solver) isPassedOn(statement *node, v *variable) bool {
	passed, known := s.passes[passing{statement, v}]
	if !known {
		passed = slices.ContainsFunc(statement.kids[1:], func(branch *node) bool {
			return branch.has(func(call *node) bool {
				s.steps--
				return call.op == opCall && s.takesResource(call.kids[0], wrapperDepth) && call.has(func(n *node) bool { return n.local == v })
			})
		})
		s.passes[passing{statement, v}] = passed
	}
	return passed
}

// wrapperDepth is how many of the app's functions may lie between a table and the call that opens its rows.
const wrapperDepth = 3

// takesResource reports whether a callee is a call of the platform whose arguments matter, or wraps one.
func (s *solver) takesResource(callee *node, depth int) bool {
	if callee.op != opName || callee.local != nil {
		return false
	}
	e := s.resolve(callee)
	if slices.ContainsFunc(e.calls, hasArgument) {
		return true
	}
	if takes, known := s.wrappers[e]; known || depth == 0 {
		return takes
	}
	running := s.running
	s.wrappers[e] = slices.ContainsFunc(e.routines, func(r *routine) bool {
		s.running = r
		return r.function != nil && r.function.body != nil && len(r.function.parameters) > 0 &&
			r.function.body.has(func(call *node) bool { return call.op == opCall && s.takesResource(call.kids[0], depth-1) })
	})
	s.running = running
	return s.wrappers[e]
}

// has reports whether a node or one below it passes a test.
func (n *node) has(test func(*node) bool) bool {
	return test(n) || slices.ContainsFunc(n.kids, func(kid *node) bool { return kid.has(test) })
}

// count returns the values of a loop's counter. A loop that never runs has its first, as off.
func (s *solver) count(n *node) (values []value) {
	limits := s.evaluate(n.kids[1])
	for _, first := range s.evaluate(n.kids[0]) {
		for _, limit := range limits {
			values = s.join(values, countBetween(n, first, limit), max(first.level, limit.level))
		}
		values = s.join(values, []value{first}, off)
	}
	return values
}

func countBetween(n *node, first, limit value) (values []value) {
	for i := first.number; first.kind == isNumber && limit.kind == isNumber && len(values) < maxValues-1; i += n.number {
		if goesOn, _ := calculate(n.text, i, limit.number); goesOn == 0 {
			return values
		}
		values = append(values, value{kind: isNumber, number: i})
	}
	return []value{{kind: isStepped}}
}
