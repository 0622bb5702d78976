package flow

import (
	"iter"

	"github.com/capls/capls/analysis/internal/evidence/js/token"
)

// A function is one that the app defines.
type function struct {
	parameters Ref // the opening parenthesis, or the one parameter of an arrow function
	body       Expr
	name       Ref // of a declaration or a method
	first      Ref
}

func (f function) exists() bool { return f.body.Exists() }

// maxType bounds the tokens of a type annotation.
const maxType = 40

// functionAt returns the function whose parameters begin at a token, if they do.
func functionAt(parameters Ref) function {
	f := function{parameters: parameters, first: parameters}
	after := parameters.last().Next()
	if parameters.Is("(") && after.Is(":") {
		after = skipType(after, "{", "=>")
		if after.Is("=>") && parameters.Prev().endsOperand() {
			return f // a call in the first branch of a conditional
		}
	}
	switch before := skipTypeParameters(parameters.Prev()); {
	case after.Is("=>") && after.Next().Is("{"):
		f.body = Expr{after.Next(), after.Next().Mate()}
	case after.Is("=>"):
		f.body = Expr{after.Next(), after.Next()} // its end is found on demand
	case !after.Is("{") || !parameters.Is("(") || parameters.Mate().closesCondition():
	case before.Is("function", "*"):
		f.body, f.first = Expr{after, after.Mate()}, before
	case before.Kind() == token.Name && !before.isProperty():
		f.body, f.name, f.first = Expr{after, after.Mate()}, before, before
		if before.Prev().Is("function") {
			f.first = before.Prev()
		}
	}
	if f.first.Prev().Is("async") {
		f.first = f.first.Prev()
	}
	return f
}

// skipType returns the first of the ends after the type that a colon introduces, or no token.
func skipType(colon Ref, ends ...string) Ref {
	at, angles := colon.Next(), 0
	for range maxType {
		switch {
		case at.Is("<"):
			angles++
		case at.Is(">"):
			angles--
		case angles > 0:
		case at.Is(ends...) && at.Prev() != colon:
			return at
		case at.Is(";", ",", "=", "?", ":", "function", "&&", "||") || at.closes() || at.startsStatement() && !at.Is("is") && !at.Prev().Is("is"):
			return Ref{}
		}
		at = at.last().Next()
	}
	return Ref{}
}

func skipTypeParameters(last Ref) Ref {
	for at, n := last, 0; last.Is(">") && n < maxType; at, n = at.first().Prev(), n+1 {
		if at.Is("<") {
			return at.Prev()
		}
	}
	return last
}

// whole is the function as an expression.
func (f function) whole() Expr {
	if f.body.First.Is("{") {
		return Expr{f.first, f.body.Last}
	}
	return Expr{f.first, From(f.body.First).Last}
}

// ownerOf returns the function whose body a brace opens, if it does.
func ownerOf(brace Ref) function {
	at := brace.Prev()
	for n := 0; brace.Is("{") && n < maxType && at.Exists() && !at.Is(";") && !at.opens(); at, n = at.first().Prev(), n+1 {
		if at.Is(")") || at.Next().Is("=>") {
			if f := functionAt(at.first()); f.body.First == brace {
				return f
			}
		}
	}
	return function{}
}

// enclosing returns the innermost function with a block that holds a token.
func enclosing(at Ref) function {
	for at = at.Parent(); at.Exists(); at = at.Parent() {
		if f := ownerOf(at); f.exists() {
			return f
		}
	}
	return function{}
}

// patternRoot returns the outermost bracket of the destructuring pattern that a bracket is part of, or no token.
func patternRoot(open Ref) Ref {
	for range maxDepth {
		switch before := open.Prev(); {
		case !open.Is("{", "[") || before.endsOperand():
			return Ref{}
		case open.Mate().Next().Is("=") && !before.Is(":"), before.Is("const", "let", "var"), isParameter(open):
			return open
		case !before.Is(":", ",", "[", "..."):
			return Ref{}
		}
		open = open.Parent()
	}
	return Ref{}
}

func isParameter(at Ref) bool {
	return at.Parent().Is("(") && at.Prev().Is("(", ",", "...", "private", "public", "protected", "readonly") && functionAt(at.Parent()).exists()
}

// A declaration brings a name into a scope.
type declaration struct {
	at    Ref
	scope Expr // does not exist at the top of a file
	// opaque is set if the name gets values that no assignment to it shows.
	opaque bool
}

type fileWord struct {
	file *File
	word string
}

// declares returns the declaration that a variable's name is, if it is one.
func declares(at Ref) (d declaration, found bool) {
	d.at = at
	start := at
	if root := patternRoot(at.Parent()); root.Exists() && at.Prev().Is("{", "[", ",", ":", "...") {
		start, d.opaque = root, true
	}
	switch keyword := declaringKeyword(start); {
	case at.Next().Is("=>") && !at.Prev().Is(":"):
		d.scope = functionAt(at).whole()
	case isParameter(start):
		d.scope = functionAt(start.Parent()).whole()
	case keyword.Prev().Is("declare"):
		return d, false
	case keyword.Is("var"):
		d.scope = enclosing(at).body
	case keyword.Exists():
		block := start.Parent()
		for block.Is("(", "[") {
			block = block.Parent()
		}
		d.scope = Expr{block, block.Mate()}
	default:
		return d, d.opaque
	}
	return d, true
}

// declaringKeyword returns the `const`, `function` or the like that a name belongs to, also in a list of names.
func declaringKeyword(name Ref) Ref {
	at := name.Prev()
	if at.Is("var", "let", "const", "function", "class", "enum") && !at.isProperty() {
		return at
	}
	for n := 0; name.Prev().Is(",") && n < maxStride && at.Exists() && !at.Is(";") && !at.opens(); at, n = at.first().Prev(), n+1 {
		if at.Is("var", "let", "const") {
			return at
		}
		if at.startsStatement() {
			break
		}
	}
	return Ref{}
}

func (e Expr) holds(at Ref) bool { return e.First.index <= at.index && at.index <= e.Last.index }

func (p *Program) declarationsOf(file *File, name string) []declaration {
	all, known := p.declarations[fileWord{file, name}]
	if !known {
		for at := range file.Mentions(name) {
			if p.fuel -= stepCost / 10; p.fuel < 0 || !at.IsVariable() {
				continue
			}
			if d, found := declares(at); found {
				all = append(all, d)
			}
		}
		p.declarations[fileWord{file, name}] = all
	}
	return all
}

// binding returns the innermost declaration of a variable in its own file.
func (p *Program) binding(at Ref) (best declaration, found bool) {
	all := p.declarationsOf(at.File, at.Text())
	p.fuel -= len(all) / 10
	for _, d := range all {
		isInner := d.scope.Exists() && d.scope.holds(at) && (!best.scope.Exists() || d.scope.First.index > best.scope.First.index)
		if isInner || !found && !d.scope.Exists() {
			best, found = d, true
		}
	}
	return best, found
}

// occurrences yields every mention of the variable that a name stands for.
func (p *Program) occurrences(name Ref) iter.Seq[Ref] {
	own, isDeclared := p.binding(name)
	mentions := p.Mentions(name.Text())
	if own.scope.Exists() {
		mentions = name.File.Mentions(name.Text())
	}
	return func(yield func(Ref) bool) {
		for at := range mentions {
			if p.fuel--; p.fuel < 0 {
				return
			}
			if own.scope.Exists() && !own.scope.holds(at) || !at.IsVariable() {
				continue
			}
			other, declares := p.binding(at)
			isPrivate := at.File != name.File && isDeclared && declares && (at.File.isModule || name.File.isModule)
			if (other.scope == own.scope || !other.scope.Exists() && !own.scope.Exists()) && !isPrivate && !yield(at) {
				return
			}
		}
	}
}

// IsGlobal reports whether a name stands for a variable that the app neither declares nor imports.
func (p *Program) IsGlobal(at Ref) bool {
	if _, isDeclared := p.binding(at); isDeclared || !at.IsVariable() {
		return false
	}
	for other := range p.occurrences(at) {
		_, isDeclared := p.binding(other)
		if isDeclared && !other.File.isModule || other.File == at.File && isImported(other) {
			return false
		}
	}
	return true
}

func isImported(name Ref) bool {
	return name.Prev().Is("import") || name.Next().Is("from") || name.Parent().Is("{") && name.Parent().Mate().Next().Is("from")
}
