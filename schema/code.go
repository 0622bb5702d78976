package schema

import "sync"

// A Code is one kind of finding, with the page that explains it.
type Code struct {
	Name    string
	Summary string // one sentence
	Doc     string // why it matters, and what to do
	// Example is a small project that gets the finding, by file name.
	Example map[string]string
}

// Codes lists every kind of finding.
func Codes() []*Code { return codes() }

var codes = sync.OnceValue(func() []*Code {
	var file struct{ Code []*Code }
	Load("codes.toml", &file)
	return file.Code
})

// FindCode returns the kind of finding with this name, or nil.
func FindCode(name string) *Code {
	for _, code := range Codes() {
		if code.Name == name {
			return code
		}
	}
	return nil
}
