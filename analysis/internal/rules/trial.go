package rules

import (
	"strings"

	"github.com/capls/capls/analysis/internal/manifest"
	"github.com/capls/capls/analysis/internal/syntax"
	"github.com/capls/capls/analysis/internal/text"
	"github.com/capls/capls/schema"
)

// maxRetried bounds the text that one check reads again to try out fixes. Past it, they are not offered.
const maxRetried = 1 << 20

// upsetsDialect reports whether edits would give the platform's own rules a new error. It tries
// only those that make a resource of a value, such as a pin or a host, which the schema cannot judge.
func (s *structure) upsetsDialect(key *schema.Key, edits []text.Edit) bool {
	grants := s.m.Definition().GrantsKey
	if grants == nil || !strings.HasPrefix(key.Path, grants.Path+".") || key.Accepts("boolean") || key.Accepts("object") {
		return false
	}
	if s.retried > maxRetried {
		return true
	}
	s.retried += len(s.m.Tree.Source())
	edited := s.m.WithTree(syntax.Parse(s.m.Tree.Format(), text.Apply(s.m.Tree.Source(), edits...)))
	return dialectErrors(edited) > dialectErrors(s.m)
}

func dialectErrors(m *manifest.Manifest) (count int) {
	for _, rule := range m.Dialect.Rules {
		for _, finding := range rule(m) {
			if finding.Severity == schema.Error {
				count++
			}
		}
	}
	return count
}
