package module

import (
	"slices"

	"github.com/capls/capls/analysis/internal/evidence"
)

// Combine joins what an app's sources and its module show. Neither's needs are lost, but where the
// sources are complete and lack a need, the module is stale or another app's, and cannot demand it.
func Combine(sources, built evidence.Evidence) evidence.Evidence {
	built.Uses = slices.Clone(built.Uses)
	for i, use := range built.Uses {
		explained := slices.ContainsFunc(use.AnyOf, func(right evidence.Right) bool { return MayNeed(sources, right.Capability) })
		if len(sources.Sources) > 0 && !explained && use.Doubt == "" {
			built.Uses[i].Doubt = "only by the built module, which disagrees with the sources"
		}
	}
	var all evidence.Evidence
	all.Add(sources)
	all.Add(built)
	return all
}

// MayNeed reports whether some use or gap leaves room for a capability.
func MayNeed(e evidence.Evidence, capability string) bool {
	isIt := func(right evidence.Right) bool { return right.Capability == capability }
	return slices.ContainsFunc(e.Uses, func(use evidence.Use) bool { return slices.ContainsFunc(use.AnyOf, isIt) }) ||
		slices.ContainsFunc(e.Gaps, func(gap evidence.Gap) bool { return gap.Covers(capability) })
}
