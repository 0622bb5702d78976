package hardware

import (
	"path"
	"path/filepath"
	"strings"

	"github.com/capls/capls/analysis/internal/evidence/cmake"
	"github.com/capls/capls/analysis/internal/files"
	"github.com/capls/capls/analysis/internal/syntax"
	"github.com/capls/capls/analysis/internal/text"
)

// maxDefinitions bounds how many files one board is made of.
const maxDefinitions = 256

// A definition is one file, with its mappings not yet followed.
type definition struct {
	path        string // empty for a stock one
	file, title string
	stockPrefix string // what every name of a stock one starts with
	imports     []string
	peripherals []Peripheral
	broken      bool // some of its names may be lost
}

type definitionKey struct{}

func parseDefinition(file *files.File) *definition {
	tree := syntax.Parse(syntax.JSON, file.Text)
	root := tree.Root()
	d := &definition{path: file.Path, file: filepath.Base(file.Path), title: root.Get("Description").Get("Name").Text()}
	d.broken = root.Get("Peripherals").Kind() != syntax.Array && root.Get("Imports").Kind() != syntax.Array
	for _, problem := range tree.Problems() {
		d.broken = d.broken || problem.Kind != syntax.Comment && problem.Kind != syntax.TrailingComma && problem.Kind != syntax.BOM
	}
	for _, item := range root.Get("Imports").Items() {
		d.imports = append(d.imports, item.Get("Path").Text())
	}
	for _, item := range root.Get("Peripherals").Items() {
		if name := item.Get("Name"); name.Kind() == syntax.String {
			d.peripherals = append(d.peripherals, Peripheral{
				Name: name.Text(), Type: item.Get("Type").Text(), Comment: item.Get("Comment").Text(),
				Mapping: item.Get("Mapping").Text(), Value: item.Get("AppManifestValue").Text(),
				header: item.Get("MainCoreHeaderValue").Text(), At: text.Location{Path: file.Path, Span: name.Span()},
			})
		}
	}
	return d
}

// A loader gathers a definition and all that it imports, each once, so that a cycle ends.
type loader struct {
	files  *files.Snapshot
	dirs   []string // where a bare name is looked for
	chain  []*definition
	seen   map[string]bool
	absent []string
}

func load(s *files.Snapshot, name string, dirs []string) *Board {
	l := loader{files: s, dirs: dirs, seen: map[string]bool{}}
	l.add(name, dirs)
	if len(l.chain) > 0 && l.chain[0].path == "" {
		return findStock(l.chain[0].file).board()
	}
	return newBoard(l.chain, l.absent)
}

func (l *loader) add(written string, dirs []string) {
	name := path.Base(strings.ReplaceAll(written, `\`, "/"))
	d, identity := l.open(written, name, dirs)
	if l.seen[identity] {
		return
	}
	l.seen[identity] = true
	if d == nil || len(l.chain) >= maxDefinitions {
		l.absent = append(l.absent, name)
		return
	}
	if l.chain = append(l.chain, d); d.broken {
		l.absent = append(l.absent, name)
	}
	for _, imported := range d.imports {
		if d.path == "" {
			l.add(imported, nil)
		} else {
			l.add(imported, append([]string{filepath.Dir(d.path)}, l.dirs...))
		}
	}
}

func (l *loader) open(written, name string, dirs []string) (d *definition, identity string) {
	for _, dir := range dirs {
		found := cmake.Locate(l.files, dir, written)
		if file, err := l.files.Read(found); err == nil {
			return files.Derive(file, definitionKey{}, parseDefinition), l.files.Real(found)
		}
	}
	if s := findStock(name); s != nil {
		return s.definition(), s.File
	}
	return nil, name
}
