package rust

// operands parts the arguments or elements in a bracket. The commas of a closure's parameters
// and of `::<A, B>` part nothing.
func (s *source) operands(open int) []stretch {
	return s.splitAround(open, func(i, start int) int {
		switch {
		case s.at(i) == "<" && (s.at(i-1) == "::" || i == start):
			return s.skipGenerics(i)
		case s.at(i) == "|" && (i == start || s.at(i-1) == "move" || s.at(i-1) == "&" || s.at(i-1) == "mut"):
			return s.find(i+1, "|") + 1
		}
		return i
	})
}

// parameters parts a function's parameters, whose types may hold commas.
func (s *symbol) parameters() []stretch {
	return s.splitAround(s.params, func(i, _ int) int { return s.skipGenerics(i) })
}

// splitAround parts what a bracket encloses at its commas. Given a token and the start of its
// part, skip returns the end of any group without brackets that begins there.
func (s *source) splitAround(open int, skip func(i, start int) int) (parts []stretch) {
	r := s.inside(open)
	for i := r.from; i < r.to; i = max(s.next(i), skip(i, r.from)) {
		if s.at(i) == "," {
			parts = append(parts, stretch{r.from, i})
			r.from = i + 1
		}
	}
	if r.from < r.to {
		parts = append(parts, r)
	}
	return parts
}
