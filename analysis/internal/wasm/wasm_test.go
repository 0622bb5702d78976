package wasm_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/capls/capls/analysis/internal/wasm"
)

func section(id byte, content ...byte) []byte {
	return append(binary.AppendUvarint([]byte{id}, uint64(len(content))), content...)
}

func core(sections ...[]byte) []byte {
	return append([]byte("\x00asm\x01\x00\x00\x00"), slices.Concat(sections...)...)
}

func component(sections ...[]byte) []byte {
	return append([]byte("\x00asm\x0d\x00\x01\x00"), slices.Concat(sections...)...)
}

var (
	// program imports env.f, and exports a function "go" that calls it with -2.
	program = core(
		section(1, 2, 0x60, 1, 0x7f, 0, 0x60, 0, 0),
		section(2, 1, 3, 'e', 'n', 'v', 1, 'f', 0, 0),
		section(3, 1, 1),
		section(5, 1, 0, 1),
		section(7, 1, 2, 'g', 'o', 0, 1),
		section(10, 1, 6, 0, 0x41, 0x7e, 0x10, 0, 0x0b),
		section(11, 1, 0, 0x41, 16, 0x0b, 2, 'h', 'i'),
	)
	shim    = core(section(1, 1, 0x60, 0, 0))
	wrapped = component(section(1, shim...), section(1, program...), section(4, component()...))
)

func TestParse(t *testing.T) {
	module, err := wasm.Parse(program)
	if err != nil {
		t.Fatal(err)
	}
	if want := []wasm.Import{{Module: "env", Name: "f"}}; !slices.Equal(module.Imports, want) {
		t.Errorf("imports: got %v", module.Imports)
	}
	if want := []wasm.Export{{Name: "go", Index: 1}}; !slices.Equal(module.Exports, want) {
		t.Errorf("exports: got %v", module.Exports)
	}
	if data := module.Data; len(data) != 1 || data[0].Address != 16 || string(data[0].Bytes) != "hi" {
		t.Errorf("data: got %v", data)
	}
	var got [][3]int64
	err = module.Instructions(1, func(in *wasm.Instruction) { got = append(got, [3]int64{int64(in.Op), in.Value, int64(in.Pops)}) })
	if want := [][3]int64{{0x41, -2, 0}, {0x10, 0, 1}, {0x0b, 0, 0}}; err != nil || !slices.Equal(got, want) {
		t.Errorf("instructions: got %v, %v", got, err)
	}
}

func TestErrorsNameTheCause(t *testing.T) {
	for cause, data := range map[string][]byte{
		"not a WebAssembly binary":  []byte("(module)"),
		"ahead of time":             []byte("\x00aot\x03\x00\x00\x00"),
		"unknown version":           []byte("\x00asm\x02\x00\x00\x00"),
		"cut short":                 program[:len(program)-1],
		"not a core module":         wrapped,
		"type 0 does not exist":     core(section(3, 1, 0)),
		"function 0 does not exist": core(section(8, 0)),
		"more than 1000000 items":   core(section(1, 0xff, 0xff, 0xff, 0xff, 0x0f)),
		"repeated":                  core(section(1, 0), section(1, 0)),
	} {
		if _, err := wasm.Parse(data); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want %q", err, cause)
		}
	}
}

func TestMainModule(t *testing.T) {
	for _, data := range [][]byte{program, wrapped} {
		if got, err := wasm.MainModule(data); err != nil || !bytes.Equal(got, program) {
			t.Errorf("got % x, %v", got, err)
		}
	}
	for name, data := range map[string][]byte{
		"two programs": component(section(1, program...), section(1, program...)),
		"nested":       component(section(4, wrapped...)),
	} {
		if _, err := wasm.MainModule(data); !errors.Is(err, wasm.ErrComposed) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestACustomSectionIsReplaced(t *testing.T) {
	other := section(0, 1, 'b', 9)
	got, err := wasm.WithCustomSection(core(section(0, 1, 'a', 1), other, section(0, 1, 'a', 2)), "a", []byte{3})
	if want := core(other, section(0, 1, 'a', 3)); err != nil || !bytes.Equal(got, want) {
		t.Errorf("got % x, %v", got, err)
	}
}

// FuzzComponent checks that a main module can be parsed, and that a section which is written can be read back.
func FuzzComponent(f *testing.F) {
	f.Add(wrapped)
	f.Add(component(section(0, 1, 'a', 1), section(4, wrapped...)))
	f.Fuzz(func(t *testing.T, data []byte) {
		if main, err := wasm.MainModule(data); err == nil && wasm.IsComponent(data) {
			module, err := wasm.Parse(main)
			if err != nil {
				t.Fatalf("the main module is %v", err)
			}
			for function := range uint32(len(module.Functions)) {
				_ = module.Instructions(function, func(in *wasm.Instruction) {
					if in.Op == wasm.Call && int(in.Index) >= len(module.Functions) {
						t.Errorf("a call of function %d is out of range", in.Index)
					}
				})
			}
		}
		if written, err := wasm.WithCustomSection(data, "a", []byte("new")); err == nil {
			if payload, _, err := wasm.CustomSection(written, "a"); string(payload) != "new" {
				t.Errorf("read back %q, %v", payload, err)
			}
		}
	})
}
