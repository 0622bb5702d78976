package wasi

import (
	"math"
	"time"

	"github.com/capls/capls/analysis/internal/sandbox/machine"
)

func (s *System) defineCLI() {
	config := s.config
	none := func(a args) { a.Put(a.Last(), 0) }
	s.defineProcedures("wasi:cli/environment", procedures{
		"initial-cwd(i)": none,
		"get-arguments(i)": func(a args) {
			s.putAll(a.Last(), len(config.Arguments), 8, func(i, address int) { s.PutList(address, []byte(config.Arguments[i])) })
		},
		"get-environment(i)": func(a args) {
			s.putAll(a.Last(), len(config.Environment), 16, func(i, address int) {
				s.PutList(address, []byte(config.Environment[i][0]))
				s.PutList(address+8, []byte(config.Environment[i][1]))
			})
		},
	})
	exit := func(a args) { s.Exit(a.Uint(0) & 0xff) }
	s.defineProcedures("wasi:cli/exit", procedures{"exit(i)": exit, "exit-with-code(i)": exit})
	for name, open := range map[string]func() any{
		"stdin":  func() any { return &inputStream{pipe: config.Stdin} },
		"stdout": func() any { return &outputStream{send: config.Stdout} },
		"stderr": func() any { return &outputStream{send: config.Stderr} },
	} {
		s.defineFunctions("wasi:cli/"+name, functions{"get-" + name + "()i": func(args) int { return s.resources.add(open()) }})
		s.defineProcedures("wasi:cli/terminal-"+name, procedures{"get-terminal-" + name + "(i)": none})
	}
}

// nanoseconds reads an unsigned count, of which the largest mean never.
func nanoseconds(count uint64) time.Duration {
	return time.Duration(min(count, uint64(machine.Forever)))
}

func putDate(a args, address int, nanos uint64) {
	a.Put64(address, nanos/uint64(time.Second), nanos%uint64(time.Second))
}

func (s *System) uptime() uint64 {
	s.Poll()
	return uint64(s.Now())
}

func (s *System) date() uint64 {
	s.Poll()
	return uint64(s.Date().UnixNano())
}

func (s *System) defineClocks() {
	s.defineFunctions("wasi:clocks/monotonic-clock", functions{
		"now()I":        func(args) int { return int(s.uptime()) },
		"resolution()I": func(args) int { return 1 },
		"subscribe-instant(I)i": func(a args) int {
			return s.resources.add(&pollable{at: nanoseconds(uint64(a.Long(0)))})
		},
		"subscribe-duration(I)i": func(a args) int {
			return s.resources.add(&pollable{at: s.After(nanoseconds(uint64(a.Long(0))))})
		},
	})
	s.defineProcedures("wasi:clocks/wall-clock", procedures{
		"now(i)":        func(a args) { putDate(a, a.Last(), s.date()) },
		"resolution(i)": func(a args) { putDate(a, a.Last(), 1) },
	})
}

func (s *System) defineRandom() {
	for module, name := range map[string]string{"random": "get-random", "insecure": "get-insecure-random"} {
		s.defineFunctions("wasi:random/"+module, functions{name + "-u64()I": func(args) int { return int(s.Random.Uint64()) }})
		s.defineProcedures("wasi:random/"+module, procedures{name + "-bytes(Ii)": func(a args) {
			size := int(min(uint64(a.Long(0)), math.MaxInt32))
			list := s.Allocate(size, 1)
			s.Random.Read(a.Bytes(list, size))
			a.Put32(a.Last(), list, size)
		}})
	}
	s.defineProcedures("wasi:random/insecure-seed", procedures{
		"insecure-seed(i)": func(a args) { a.Put64(a.Last(), s.Random.Uint64(), s.Random.Uint64()) },
	})
}
