package wat

import "github.com/capls/capls/analysis/internal/text"

// An Import is a function, or anything else, that a module takes from its host.
type Import struct {
	Module, Name string
	Span         text.Span // of the name
}

// Imports lists a module's imports, whether they are fields or stand inside one.
// hasCode is false for a text without functions, which is only a part of a module.
func Imports(src string) (imports []Import, hasCode bool) {
	s := scanner{src: src}
	for t := s.next(); t.kind != endOfText; t = s.next() {
		if t.kind != openParen {
			continue
		}
		form := s
		switch form.text(form.next()) {
		case "func":
			hasCode = true
		case "import":
			if module, name := form.next(), form.next(); module.kind == quoted && name.kind == quoted {
				imports = append(imports, Import{meaning(src, module), meaning(src, name), name.Span})
			}
		}
	}
	return imports, hasCode
}

// meaning returns the content of a string, with its escapes read.
func meaning(src string, t token) string { return string(new(Section).decode(nil, src, t.content())) }
