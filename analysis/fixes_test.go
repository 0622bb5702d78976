package analysis_test

import (
	"slices"
	"testing"

	"github.com/capls/capls/analysis"
)

// A reporter is the part of a test that both testing and rapid have.
type reporter interface {
	Errorf(format string, args ...any)
}

// checkEveryFix applies each fix on offer: its finding must go, and no error may come.
func checkEveryFix(t *testing.T, folder string, report *analysis.Report) {
	for _, finding := range report.Findings {
		for _, fix := range finding.Fixes {
			checkFix(t, t, folder, report, finding, fix)
		}
	}
}

func checkFix(t *testing.T, r reporter, folder string, before *analysis.Report, finding analysis.Finding, fix analysis.Fix) (fixed string) {
	fixed = analysis.Change{Edits: fix.Edits}.Apply(before.Text)
	workspace := analysis.NewWorkspace()
	workspace.SetFolders([]string{folder})
	// Removing an entry may take away what the manifest was known by.
	workspace.SetOptions(analysis.Options{Platform: before.Platform, Files: []string{before.Path}})
	workspace.Open(before.Path, fixed)
	after, err := workspace.Snapshot().Check(t.Context(), before.Path)
	if err != nil {
		r.Errorf("after %q: %v\n%s", fix.Title, err, fixed)
		return fixed
	}
	same := func(other analysis.Finding) bool {
		return other.Code == finding.Code && other.Message == finding.Message
	}
	if tally(after, same) >= tally(before, same) {
		r.Errorf("%q leaves its finding, %s:\n%s", fix.Title, finding.Message, fixed)
	}
	// A finding on an entry that was meant as another one stands for that one's absence too.
	uncovered := []string{"stale-embedded-manifest"}
	if finding.Meant != "" || finding.Code == "syntax" || finding.Code == "wrong-type" {
		uncovered = append(uncovered, "missing-key", "missing-capability")
	}
	for _, fault := range after.Findings {
		alike := func(other analysis.Finding) bool { return other.Code == fault.Code && other.Severity == "error" }
		isNew := fault.Severity == "error" && !slices.Contains(uncovered, fault.Code) && tally(after, alike) > tally(before, alike)
		isSyntax := func(other analysis.Finding) bool { return other.Code == "syntax" }
		if isNew || isSyntax(fault) && tally(after, isSyntax) > tally(before, isSyntax) {
			r.Errorf("%q brings a fault, %s:\n%s", fix.Title, fault.Message, fixed)
		}
	}
	return fixed
}

func tally(report *analysis.Report, matches func(analysis.Finding) bool) (n int) {
	for _, finding := range report.Findings {
		if matches(finding) {
			n++
		}
	}
	return n
}
