package schema

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// A Definition is everything that is known about one format.
type Definition struct {
	Format           *Format `toml:"-"`
	Summary          string  // a paragraph on the format, for its reference page
	Noun             string  // what the platform calls a grant; "capability" if empty
	Starter          string  // a first manifest, in which "${name}" is the app's name
	CapabilitySource string  `toml:"capability_source"`
	NoRun            string  `toml:"no_run"` // why there is no test-run, if there is none
	Fragments        bool    // a file may hold grants alone, to be merged into a manifest
	Effects          Effects

	Root         *Key          `toml:"-"`
	Capabilities []*Capability `toml:"-"`
	// GrantsKey is where capabilities are declared.
	GrantsKey *Key `toml:"-"`

	capabilities map[string]*Capability
	keys         map[string]*Key
}

// Capability returns the capability with exactly this name, or nil.
func (d *Definition) Capability(name string) *Capability { return d.capabilities[name] }

// Key returns the key with this path, or nil.
func (d *Definition) Key(path string) *Key { return d.keys[path] }

// GrantsPath lists the keys that lead to GrantsKey.
func (d *Definition) GrantsPath() []string { return strings.Split(d.GrantsKey.Path, ".") }

// Granted lists the capabilities that declaring c gives, with no aliases among them.
func (d *Definition) Granted(c *Capability) []string {
	if c.IsAlias() {
		return c.Expands
	}
	return append([]string{c.Name}, c.Implies...)
}

func (f *Format) load() *Definition {
	root := &Key{Type: "object", types: []string{"object"}}
	d := &Definition{
		Format: f, Noun: "capability", Root: root,
		capabilities: map[string]*Capability{}, keys: map[string]*Key{"": root},
	}
	var keys []*Key
	for _, name := range f.Parts {
		part := struct {
			*Definition
			Keys    []*Key        `toml:"key"`
			Entries []*Capability `toml:"capability"`
		}{Definition: d}
		Load(name, &part)
		keys = append(keys, slices.DeleteFunc(part.Keys, func(k *Key) bool { return !f.includes(k.Variants) })...)
		for _, capability := range part.Entries {
			if f.includes(capability.Variants) {
				d.addCapability(capability)
			}
		}
	}
	d.expandWildcards()
	d.linkKeys(keys)
	return d
}

func (d *Definition) addCapability(c *Capability) {
	if d.capabilities[c.Name] != nil {
		panic(fmt.Sprintf("schema: %s defines %q twice", d.Format.ID(), c.Name))
	}
	c.Source = cmp.Or(c.Source, d.CapabilitySource)
	c.Risk = cmp.Or(c.Risk, "low")
	c.Missing = c.Missing.Or(d.Effects.MissingCapability)
	d.Capabilities = append(d.Capabilities, c)
	d.capabilities[c.Name] = c
}

func (d *Definition) expandWildcards() {
	for _, wildcard := range d.Capabilities {
		if !slices.Equal(wildcard.Expands, []string{"*"}) {
			continue
		}
		var all []string
		for _, c := range d.Capabilities {
			if !c.IsAlias() {
				all = append(all, c.Name)
			}
		}
		wildcard.Expands = all
	}
}
