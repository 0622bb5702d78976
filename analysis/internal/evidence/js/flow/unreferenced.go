package flow

// maxCallers bounds the functions that one search for a reference looks into.
const maxCallers = 200

// IsUnreferenced reports whether a token stands in a function that nothing mentions, other than
// functions of which the same holds. Of the functions at the top of a file, only those of the
// imported files count: any other could be called from outside.
func (p *Program) IsUnreferenced(at Ref, isImported map[*File]bool) bool {
	s := referenceSearch{p, isImported, map[Ref]bool{}}
	return s.isInDeadFunction(at)
}

type referenceSearch struct {
	*Program
	isImported map[*File]bool
	isDead     map[Ref]bool // by the name of a function
}

func (s referenceSearch) isInDeadFunction(at Ref) bool {
	for fn, n := enclosing(at), 0; fn.exists() && n < maxDepth; fn, n = enclosing(fn.first), n+1 {
		name := fn.variableName()
		if name.Exists() && (enclosing(name).exists() || s.isImported[at.File]) && s.isDeadFunction(name) {
			return true
		}
	}
	return false
}

func (s referenceSearch) isDeadFunction(name Ref) bool {
	if isDead, known := s.isDead[name]; known || len(s.isDead) > maxCallers {
		return isDead
	}
	s.isDead[name] = true // a function that only calls itself stays so
	for mention := range s.Mentions(name.Text()) {
		if mention != name && !isOnlyExported(mention) && !s.isInDeadFunction(mention) {
			s.isDead[name] = false
			break
		}
	}
	return s.isDead[name]
}

// variableName returns the name in `function name` or `const name = function`, unless the function is also a value where it stands.
func (f function) variableName() Ref {
	switch before := f.first.Prev(); {
	case before.Is("=") && declaringKeyword(annotated(before)).Exists():
		return annotated(before)
	case f.name.Prev().Is("function") && (!before.Exists() || before.Is(";", "{", "}", "export") || f.first.startsStatement()):
		return f.name
	}
	return Ref{}
}

// isOnlyExported reports whether a name stands alone in `export { … }` or `return { … }`.
func isOnlyExported(name Ref) bool {
	return name.Prev().Is("{", ",") && name.Next().Is("}", ",") && name.Parent().Is("{") && name.Parent().Prev().Is("export", "return")
}
