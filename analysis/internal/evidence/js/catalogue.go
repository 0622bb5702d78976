package js

import (
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/capls/capls/schema"
)

// The modes of a permission that takes `access`. They are the resources of its rights.
const (
	Read   = "read"
	Create = "create"
	Write  = "write"
)

// A group is a set of APIs that are read alike. schema/kaios/apis.toml explains the fields.
type group struct {
	Variant                             string
	Paths                               map[string]string
	By, Doubt, Modes, Picks             string
	Argument                            int
	Optional, Certified, Common, Strict bool
}

// A modeTable says which members of an object need which access.
type modeTable struct{ Read, Create, Write, Either, Free, Through []string }

// An api is one path of a group.
type api struct {
	*group
	path  string
	needs []string
	picks map[string]string
}

type catalogueFile struct {
	Group []*group
	Picks map[string]map[string]string
	Modes map[string]modeTable
}

var catalogue = sync.OnceValue(func() (file catalogueFile) {
	schema.Load("kaios/apis.toml", &file)
	return file
})

var apiLists sync.Map // variant to []api

func apisOf(format *schema.Format) []api {
	if list, known := apiLists.Load(format.Variant); known {
		return list.([]api)
	}
	var list []api
	for _, g := range catalogue().Group {
		if g.Variant != "" && g.Variant != format.Variant {
			continue
		}
		for _, path := range slices.Sorted(maps.Keys(g.Paths)) {
			list = append(list, api{g, path, strings.Fields(g.Paths[path]), catalogue().Picks[g.Picks]})
		}
	}
	apiLists.Store(format.Variant, list)
	return list
}

// name is the API as an author would call it.
func (a api) name() string { return strings.Trim(a.path, ".<>'") }

// permissions lists all that the API can need.
func (a api) permissions() []string {
	all := slices.Clone(a.needs)
	for _, key := range slices.Sorted(maps.Keys(a.picks)) {
		all = append(all, strings.Fields(a.picks[key])...)
	}
	return all
}

// APIs names what a permission guards, as it is written in code.
func APIs(format *schema.Format, permission string) (names []string) {
	for _, a := range apisOf(format) {
		if a.Doubt == "" && slices.Contains(a.permissions(), permission) && !slices.Contains(names, a.name()) {
			names = append(names, a.name())
		}
	}
	return names
}
