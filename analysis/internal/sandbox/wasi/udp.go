package wasi

import "net/netip"

// A datagramStream is either direction of a UDP socket.
type datagramStream struct{ socket *socket }

func (s *System) defineUDP() {
	const incoming, outgoing = "[method]incoming-datagram-stream.", "[method]outgoing-datagram-stream."
	s.defineSocket("udp", procedures{"stream(ii" + flatAddress + "i)": method(s, 4, s.openDatagrams)}, option{"unicast-hop-limit", 1, 64})
	s.defineProcedures("wasi:sockets/udp", procedures{
		incoming + "receive(iIi)": method(s, 4, s.receiveDatagrams),
		outgoing + "send(iiii)":   method(s, 8, s.sendDatagrams),
		outgoing + "check-send(ii)": method(s, 8, func(_ datagramStream, a args, out int) error {
			a.Put64(out, maxQueued)
			return nil
		}),
	})
	s.defineFunctions("wasi:sockets/udp", functions{
		outgoing + "subscribe(i)i": func(args) int { return s.resources.add(&pollable{}) },
		incoming + "subscribe(i)i": func(a args) int {
			k := resource[datagramStream](s, a.Uint(0)).socket
			return s.resources.add(when(func() bool { return len(k.queue) > 0 }))
		},
	})
}

func (s *System) openDatagrams(k *socket, a args, out int) error {
	if !k.local.IsValid() {
		return invalidState
	}
	var peer netip.AddrPort
	if a.Uint(1) != 0 {
		peer = addressAt(a, 2)
		if err := s.reachAddress(k, peer); err != nil {
			return err
		}
	}
	k.remote = peer
	a.Put32(out, s.resources.add(datagramStream{k}), s.resources.add(datagramStream{k}))
	return nil
}

func (s *System) receiveDatagrams(stream datagramStream, a args, out int) error {
	s.Poll()
	k := stream.socket
	taken := k.queue[:min(uint64(a.Long(1)), uint64(len(k.queue)))]
	k.queue = k.queue[len(taken):]
	s.putAll(out, len(taken), 8+addressSize, func(i, address int) {
		s.PutList(address, []byte(taken[i].data))
		putAddress(a, address+8, taken[i].from)
	})
	return nil
}

func (s *System) sendDatagrams(stream datagramStream, a args, out int) error {
	const itemSize, maxDatagram = 12 + addressSize, 65535
	k, count := stream.socket, min(a.Uint(2), maxQueued)
	for i := range count {
		item, peer := a.Uint(1)+i*itemSize, k.remote
		if a.Bytes(item+8, 1)[0] != 0 {
			peer = addressIn(a.Bytes(item+12, addressSize))
		}
		switch {
		case !peer.IsValid():
			return invalidArgument
		case a.U32(item+4) > maxDatagram:
			return datagramTooLarge
		case !s.allow(s.config.Network, s.peerName(peer)):
			return accessDenied
		}
		s.SendBytes(s.peerName(peer), a.Bytes(a.U32(item), a.U32(item+4)))
		if reply := s.replyOf(peer); reply != nil {
			k.receive(peer, reply.Body)
		}
	}
	a.Put64(out, uint64(count))
	return nil
}
