// Package module works out what compiled WebAssembly needs.
//
// [Imports] serves platforms on which each capability guards host functions: it reads a core
// module's imports, and follows the constant to each call whose flag picks the capability.
// [Read] serves WASI programs, whose needs show in the functions that they reach and in their text.
//
// A binary that cannot be read, or that holds an interpreter, is a gap: it frees no grant.
package module

import (
	"bytes"
	"errors"
	"io/fs"
	"path/filepath"
	"slices"

	"github.com/capls/capls/analysis/internal/evidence"
	"github.com/capls/capls/analysis/internal/files"
	"github.com/capls/capls/analysis/internal/text"
	"github.com/capls/capls/analysis/internal/wasm"
)

// derive returns what read finds in the main module at path, once per version of the file.
func derive(s *files.Snapshot, path string, key any, read func(*wasm.Module) (evidence.Evidence, error)) evidence.Evidence {
	file, err := s.Read(path)
	if err != nil {
		why := filepath.Base(path) + " could not be read"
		if pathError, ok := errors.AsType[*fs.PathError](err); ok {
			why += ": " + pathError.Err.Error()
		}
		return locate(evidence.Evidence{Gaps: []evidence.Gap{{Why: why}}}, path)
	}
	return files.Derive(file, key, func(file *files.File) evidence.Evidence {
		found, err := readMain(file.Wasm, read)
		if err != nil {
			found = evidence.Evidence{Gaps: []evidence.Gap{{Why: filepath.Base(path) + " is " + err.Error()}}}
		} else {
			found.Modules = []string{path}
		}
		return locate(found, path)
	})
}

func readMain(data []byte, read func(*wasm.Module) (evidence.Evidence, error)) (evidence.Evidence, error) {
	data, err := wasm.MainModule(data)
	if err != nil {
		return evidence.Evidence{}, err
	}
	module, err := wasm.Parse(data)
	if err != nil {
		return evidence.Evidence{}, err
	}
	found, err := read(module)
	if language := interpreterIn(module); language != "" {
		found.Gaps = append(found.Gaps, evidence.Gap{Why: "the module holds a " + language + " interpreter, whose scripts capls does not read"})
		for i := range found.Uses {
			found.Uses[i].Doubt = "perhaps only by the " + language + " interpreter in the module"
		}
	}
	return found, err
}

// locate places the evidence in the binary, and makes it safe to append to although it is shared.
func locate(found evidence.Evidence, path string) evidence.Evidence {
	for i := range found.Uses {
		found.Uses[i].At = text.Location{Path: path}
	}
	for i := range found.Gaps {
		found.Gaps[i].At = text.Location{Path: path}
	}
	found.Uses, found.Gaps = slices.Clip(found.Uses), slices.Clip(found.Gaps)
	return found
}

// interpreters are told by messages of their own, since names of functions are often stripped.
var interpreters = []struct {
	language string
	marks    []string
}{
	{"Python", []string{"MicroPython", "micropython", "Traceback (most recent call last)"}},
	{"Lua", []string{"$LuaVersion", "attempt to %s a %s value"}},
	{"JavaScript", []string{"QuickJS", "Duktape", "JerryScript", "SpiderMonkey", "unsupported keyword: %s"}},
}

func interpreterIn(module *wasm.Module) (language string) {
	for _, interpreter := range interpreters {
		if slices.ContainsFunc(interpreter.marks, func(mark string) bool { return holdsText(module, mark) }) {
			return interpreter.language
		}
	}
	return ""
}

func holdsText(module *wasm.Module, text string) bool {
	return slices.ContainsFunc(module.Data, func(segment wasm.Segment) bool { return bytes.Contains(segment.Bytes, []byte(text)) })
}
