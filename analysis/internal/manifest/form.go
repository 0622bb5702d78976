package manifest

import (
	"strings"

	"golang.org/x/mod/semver"
)

// Form returns the test that a limit names, or nil if there is none of that name.
func (m *Manifest) Form(name string) func(value string) bool {
	if name == "semver" {
		return isSemanticVersion
	}
	return m.Dialect.Forms[name]
}

func isSemanticVersion(value string) bool {
	// The library wants a "v", and takes "v1.2" as short for the canonical "v1.2.0".
	withoutBuild, _, _ := strings.Cut(value, "+")
	return semver.Canonical("v"+value) == "v"+withoutBuild
}
