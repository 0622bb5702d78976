package wasm

import "slices"

// A Module is the content of a core module. Its byte slices point into the parsed data.
type Module struct {
	Types   []Type
	Imports []Import
	Exports []Export
	// Functions holds the imported functions and then the module's own, as calls number them.
	Functions []Function
	Globals   []Global // the imported ones first
	Data      []Segment
	// Referenced lists the functions that a table or a global holds, which any indirect call may reach.
	Referenced []uint32
	Start      *uint32 // the function that runs on instantiation
	HasMemory  bool    // it defines a memory of its own
}

// A ValueType is the byte that names a value's type.
type ValueType byte

// The types of whole numbers.
const (
	I32 ValueType = 0x7f
	I64 ValueType = 0x7e
)

// A Type is a function's signature.
type Type struct{ Params, Results []ValueType }

// A Kind says what is imported or exported.
type Kind byte

// The kinds, as the binary format numbers them.
const (
	KindFunction Kind = iota
	KindTable
	KindMemory
	KindGlobal
	KindTag
)

// An Import is something that the host must provide.
type Import struct {
	Module, Name string
	Kind         Kind
	Index        uint32 // its place in Functions or Globals
}

// An Export is something that the host can reach.
type Export struct {
	Name  string
	Kind  Kind
	Index uint32
}

// A Function is imported, or has a body for [Module.Instructions].
type Function struct {
	Type       *Type
	IsImported bool
	body       []byte // the binary up to the end of the body
	start      int
}

// A Global is a variable of the module.
type Global struct {
	IsConstant bool // it is immutable, and Value is its number
	Value      int64
}

// A Segment is some of the bytes that memory starts with.
type Segment struct {
	IsPlaced bool // Address is known
	Address  uint32
	Bytes    []byte
}

// Exported reports whether the module exports something under this name.
func (m *Module) Exported(name string) bool {
	return slices.ContainsFunc(m.Exports, func(e Export) bool { return e.Name == name })
}
