package wasi

import (
	"cmp"
	"maps"
	"net/netip"
	"slices"
)

// flatAddress is an ip-socket-address as parameters.
const flatAddress = "iiiiiiiiiiii"

// An option is a setting of a socket, which is kept and has no effect.
type option struct {
	name    string
	size    int // in bytes
	initial uint64
}

// defineSocket adds a kind of socket's own methods to those that TCP and UDP share.
func (s *System) defineSocket(kind string, own procedures, options ...option) {
	s.defineProcedures("wasi:sockets/"+kind+"-create-socket", procedures{"create-" + kind + "-socket(ii)": func(a args) {
		k := s.newSocket(kind == "udp", a.Uint(0) != 0)
		if k == nil {
			putResult(a, 4, newSocketLimit)
			return
		}
		a.Put32(a.Last(), 0, s.resources.add(k))
	}})
	methods := procedures{
		"start-bind(ii" + flatAddress + "i)": method(s, 1, func(k *socket, a args, _ int) error { return s.bind(k, addressAt(a, 2)) }),
		"finish-bind(ii)":                    method(s, 1, func(k *socket, _ args, _ int) error { return k.finish("bind") }),
		"local-address(ii)":                  method(s, 4, func(k *socket, a args, out int) error { return putKnown(a, out, k.local) }),
		"remote-address(ii)":                 method(s, 4, func(k *socket, a args, out int) error { return putKnown(a, out, k.remote) }),
	}
	maps.Copy(methods, own)
	for _, o := range append(options, option{"receive-buffer-size", 8, 1 << 16}, option{"send-buffer-size", 8, 1 << 16}) {
		s.addOption(methods, o)
	}
	prefix, all := "[method]"+kind+"-socket.", procedures{}
	for declaration, call := range methods {
		all[prefix+declaration] = call
	}
	s.defineProcedures("wasi:sockets/"+kind, all)
	s.defineFunctions("wasi:sockets/"+kind, functions{
		prefix + "address-family(i)i": func(a args) int { return int(bit(resource[*socket](s, a.Uint(0)).isIPv6)) },
		prefix + "subscribe(i)i": func(a args) int {
			k := resource[*socket](s, a.Uint(0))
			return s.resources.add(when(func() bool { return !k.isListening || k.started != "" || len(k.queue) > 0 }))
		},
	})
}

func (s *System) addOption(methods procedures, o option) {
	parameter := "i"
	if o.size == 8 {
		parameter = "I"
	}
	methods["set-"+o.name+"(i"+parameter+"i)"] = method(s, 1, func(k *socket, a args, _ int) error {
		k.options[o.name] = uint64(a.Long(1))
		return nil
	})
	methods[o.name+"(ii)"] = method(s, o.size, func(k *socket, a args, out int) error {
		for i := range o.size {
			a.Put(out+i, byte(cmp.Or(k.options[o.name], o.initial)>>(8*i)))
		}
		return nil
	})
}

func (k *socket) finish(operation string) error {
	if k.started != operation {
		return notInProgress
	}
	k.started = ""
	return nil
}

// reachAddress checks the use of an address, which is where the runtimes decide on network access.
func (s *System) reachAddress(k *socket, address netip.AddrPort) error {
	switch {
	case !s.allow(s.config.Network, s.peerName(address)):
		return accessDenied
	case address.Addr().Is6() != k.isIPv6:
		return invalidArgument
	}
	return nil
}

func (s *System) bind(k *socket, address netip.AddrPort) error {
	if k.local.IsValid() {
		return invalidState
	}
	if err := s.reachAddress(k, address); err != nil {
		return err
	}
	if address.Port() != 0 && s.isTaken(k, address.Port()) {
		return addressInUse
	}
	k.local, k.started = netip.AddrPortFrom(address.Addr(), cmp.Or(address.Port(), s.freePort(k))), "bind"
	return nil
}

func (s *System) isTaken(k *socket, port uint16) bool {
	s.Spend(5 * len(s.sockets))
	return slices.ContainsFunc(s.sockets, func(other *socket) bool {
		return !other.isShut && other.isUDP == k.isUDP && other.isIPv6 == k.isIPv6 && other.local.Port() == port
	})
}

func (s *System) freePort(k *socket) uint16 {
	port := uint16(firstPort + 1)
	for s.isTaken(k, port) {
		port++
	}
	return port
}

func putKnown(a args, out int, address netip.AddrPort) error {
	if !address.IsValid() {
		return invalidState
	}
	putAddress(a, out, address)
	return nil
}
