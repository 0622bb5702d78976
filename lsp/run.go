package lsp

import (
	"encoding/json"
	"errors"
	"path/filepath"
	"strings"
	"time"

	"go.lsp.dev/protocol"

	"github.com/capls/capls/analysis"
)

type runResult struct {
	outcome
	Failed     bool            `json:"failed"`
	Report     protocol.LSPAny `json:"report"`
	Screenshot []byte          `json:"screenshot,omitempty"`
}

func (s *server) run(call *invocation, manifest *document) (*runResult, error) {
	if !s.client.allowRun {
		return nil, errors.New("no test-run starts in a workspace that is not trusted")
	}
	folder := filepath.Dir(manifest.path)
	ctx, progress := s.startProgress(call.ctx, task{title: "Test-run of " + filepath.Base(folder), token: call.token, cancellable: true, measured: true})
	defer progress.end()
	s.refresh() // a run often follows a build at once
	milliseconds, _ := call.options.at("timeoutMs").value.(float64)
	report, err := call.snapshot.Run(ctx, manifest.path, analysis.RunOptions{
		Module:   fileOption(folder, call.options.at("module").text()),
		Scenario: fileOption(folder, call.options.at("scenario").text()),
		Record:   call.options.at("record").flag(),
		Timeout:  time.Duration(min(max(milliseconds, 0), 1e9)) * time.Millisecond,
		Progress: func(percent int, elapsed time.Duration) {
			progress.report(percent, "%.1f s of the app's time", elapsed.Seconds())
		},
	})
	if err != nil {
		return nil, err
	}
	// The engine now holds the denied calls, and reports them as findings.
	s.update(func(*view) {})
	s.recheckAll()
	encoded, err := json.Marshal(report)
	return &runResult{outcome{Summary: report.Summary(), Text: report.Text(), failed: report.Failed()}, report.Failed(), encoded, report.PNG()}, err
}

// fileOption returns the path of a file that is named by its URI, or by a path from a folder.
func fileOption(folder, name string) string {
	if strings.HasPrefix(name, "file:") {
		name, _ = parsePath(name)
	}
	if name == "" || filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(folder, name)
}
