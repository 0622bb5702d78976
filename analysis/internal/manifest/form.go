package manifest

import "github.com/Masterminds/semver/v3"

// Form returns the test that a limit names, or nil if there is none of that name.
func (m *Manifest) Form(name string) func(value string) bool {
	if name == "semver" {
		return isSemanticVersion
	}
	return m.Dialect.Forms[name]
}

func isSemanticVersion(value string) bool {
	_, err := semver.StrictNewVersion(value)
	return err == nil
}
