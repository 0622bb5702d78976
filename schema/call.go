package schema

import (
	"io/fs"
	"strings"
	"sync"
)

// A Call is one function that the platform offers to apps, with what it checks.
type Call struct {
	Name   string `toml:"-"`
	Module string // the wasm import module
	// Signature is "(parameters)result" in letters: i for i32, I for i64, $ for the address of a
	// NUL-ended string, * for an address, ~ for the length of the buffer before it. It may be empty.
	Signature string `toml:"-"`

	Needs  []string // any one of these capabilities allows the call, the narrowest first; empty if it is free
	Flag   *Flag    // set if an argument picks the capability instead
	Denied int64    // what a denied call returns

	// Resource is the argument, counted from 1, that names the pin, bus or host; 0 if there is none.
	Resource int
	// Value is the resource that the call always needs, such as "ForceReboot".
	Value string
	When  *Condition // set if only some calls need anything
	// Doubt is set if the call keeps a grant but cannot demand one. It ends the sentence "It is used, but …".
	Doubt string
	// Optional is set if the call shows that a grant is needed, though an app may work without it.
	Optional bool
}

// A Condition holds when an argument, counted from 1, has a value.
type Condition struct {
	Argument int
	Equals   int64
}

// A Flag lets one argument decide which capability a call checks.
type Flag struct {
	Argument   int // counted from 1
	Mask       uint32
	Set, Clear string // the capability when the argument has any bit of Mask, and when it has none
}

// Needs returns the capability that the call checks for this value of the argument.
func (f *Flag) Needs(argument uint32) string {
	if argument&f.Mask != 0 {
		return f.Set
	}
	return f.Clear
}

var callTables sync.Map // platform id to func() []*Call

// Calls lists the platform's functions from "<platform>/calls.toml", if it has that file.
// A function that checks two things is listed once for each.
func (f *Format) Calls() []*Call {
	load, _ := callTables.LoadOrStore(f.Platform, sync.OnceValue(func() []*Call { return loadCalls(f.Platform) }))
	return load.(func() []*Call)()
}

func loadCalls(platform string) []*Call {
	name := platform + "/calls.toml"
	if _, err := fs.Stat(data, name); err != nil {
		return nil
	}
	var file struct {
		Group []struct {
			Call
			Functions []string
		}
	}
	Load(name, &file)
	var calls []*Call
	for _, group := range file.Group {
		for _, function := range group.Functions {
			call := group.Call
			call.Name, _, _ = strings.Cut(function, "(")
			call.Signature = function[len(call.Name):]
			calls = append(calls, &call)
		}
	}
	return calls
}
