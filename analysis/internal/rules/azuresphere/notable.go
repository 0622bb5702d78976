package azuresphere

import (
	"hash/maphash"
	"math/bits"
	"slices"
	"strings"

	"github.com/capls/capls/analysis/internal/manifest"
	"github.com/capls/capls/analysis/internal/syntax"
)

// notableHosts picks the hosts that a verdict can concern, since a list may hold thousands: the
// faulty, the repeated, those that the code names, and the first, which meets a use that names none.
func notableHosts(m *manifest.Manifest, capability string) (items []syntax.Node, ok bool) {
	list := declared(m, keyHosts)
	if capability != keyHosts || list.Len() == 0 {
		return nil, false
	}
	var places []int
	for i, item := range list.Items() {
		if isText(item) && item.Text() != "" {
			places = append(places, i)
			break
		}
	}
	set := hostSet{list, maphash.MakeSeed(), make([]int32, 2<<bits.Len(uint(list.Len())))}
	forms := hostForms(m)
	for i, item := range list.Items() {
		if forms[i].isFaulty() {
			places = append(places, i)
		}
		host := item.Text()
		if forms[i] != wellFormed {
			host = strings.ToLower(host)
		}
		if slot := set.slot(host); *slot == 0 {
			*slot = int32(i + 1)
		} else {
			places = append(places, int(*slot-1), i)
		}
	}
	for _, use := range m.Evidence().Uses {
		for _, right := range use.AnyOf {
			if right.Capability != keyHosts {
				continue
			}
			if slot := set.slot(strings.ToLower(right.Resource)); *slot != 0 {
				places = append(places, int(*slot-1))
			}
		}
	}
	slices.Sort(places)
	for _, i := range slices.Compact(places) {
		items = append(items, list.Item(i))
	}
	return items, true
}

// A hostSet finds a host in a list, ignoring letter case. It is built on each keystroke, at a
// fraction of a map's cost.
type hostSet struct {
	list  syntax.Node
	seed  maphash.Seed
	slots []int32 // a place in the list, counted from 1; their number is a power of two
}

// slot returns the slot that holds a host, given in lower case, or else the empty one where it belongs.
func (s hostSet) slot(host string) *int32 {
	for hash := maphash.String(s.seed, host); ; hash++ {
		slot := &s.slots[hash&uint64(len(s.slots)-1)]
		if *slot == 0 || strings.EqualFold(s.list.Item(int(*slot-1)).Text(), host) {
			return slot
		}
	}
}
