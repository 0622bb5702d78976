package privilege

import (
	"cmp"
	"path/filepath"
	"slices"

	"github.com/capls/capls/analysis/internal/evidence"
	"github.com/capls/capls/analysis/internal/text"
)

// Scanned names the code that was read: "the 3 source files or app.wasm".
func (j *Judgement) Scanned(conjunction string) string {
	var read []string
	switch sources := j.Evidence.Sources; len(sources) {
	case 0:
	case 1:
		read = append(read, text.Printable(filepath.Base(sources[0])))
	default:
		read = append(read, "the "+text.Count(len(sources), "source file"))
	}
	for _, module := range j.Evidence.Modules {
		read = append(read, text.Printable(filepath.Base(module)))
	}
	return text.List(read, conjunction, 2)
}

// Spell returns a right as the manifest would write it: a name, and a value if it is one of a list.
func (j *Judgement) Spell(right evidence.Right) (name, value string) {
	capability := j.m.Definition().Capability(right.Capability)
	switch {
	case capability == nil || right.Resource == "":
		if capability != nil && capability.Parameter != "" {
			return capability.Name + ":" + evidence.AnyResource, ""
		}
		if capability != nil {
			return cmp.Or(capability.Prefer, capability.Name), ""
		}
		return right.Capability, right.Resource
	case capability.Parameter != "":
		return capability.Name + ":" + right.Resource, ""
	case j.m.Dialect.Spell != nil:
		return capability.Name, cmp.Or(j.m.Dialect.Spell(j.m, right), right.Resource)
	}
	return capability.Name, right.Resource
}

// spellAll returns the part of each right that tells it from its neighbours.
func (j *Judgement) spellAll(rights []evidence.Right) (words []string) {
	for _, right := range rights {
		name, value := j.Spell(right)
		words = append(words, cmp.Or(value, name))
	}
	return words
}

// names spells rights for a list of names, leaving out those that another of them implies.
func (j *Judgement) names(rights []evidence.Right) []string {
	return j.spellAll(slices.DeleteFunc(slices.Clone(rights), func(right evidence.Right) bool {
		return slices.ContainsFunc(rights, func(other evidence.Right) bool {
			return slices.Contains(j.m.Definition().Capability(other.Capability).Implies, right.Capability)
		})
	}))
}
