//go:build linux

package main

import (
	"fmt"
	"strings"
	"testing"

	"github.com/capls/capls/analysis"
)

// BenchmarkKeystroke does the engine's share of a keystroke in this process, for -cpuprofile.
func BenchmarkKeystroke(b *testing.B) {
	for _, c := range []*contest{jsonContest, tomlContest} {
		for _, kilobytes := range []int{1, 100} {
			b.Run(fmt.Sprint(c.platform, "/", kilobytes, "KB"), func(b *testing.B) {
				path, text, err := (app{platform: c.platform, entry: c.entry, size: 1000 * kilobytes}).write(b.TempDir())
				if err != nil {
					b.Fatal(err)
				}
				workspace := analysis.NewWorkspace()
				workspace.Open(path, text)
				at := strings.Index(text, c.fault) + len(c.fault)
				edits := [2]analysis.Edit{{Span: analysis.Span{Start: at, End: at}, New: c.faultKey}, {Span: analysis.Span{Start: at, End: at + 1}}}
				b.ReportAllocs()
				for i := 0; b.Loop(); i++ {
					workspace.Edit(path, edits[i%2])
					if _, err := workspace.Snapshot().Check(b.Context(), path); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
