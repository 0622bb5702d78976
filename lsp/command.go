package lsp

import (
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"github.com/capls/capls/analysis"
)

// The commands. Their arguments and results are in docs/server.md.
const (
	runCommand      = "capls.run"
	auditCommand    = "capls.audit"
	fixCommand      = "capls.fix"
	embedCommand    = "capls.embed"
	describeCommand = "capls.describe"
	startersCommand = "capls.starters"
)

var commands = map[string]func(*server, *invocation) (any, error){
	runCommand:      onApp((*server).run),
	auditCommand:    onApp((*server).audit),
	fixCommand:      onApp((*server).fix),
	embedCommand:    onApp((*server).embed),
	describeCommand: (*server).describe,
	startersCommand: (*server).starters,
}

func commandNames() []string { return slices.Sorted(maps.Keys(commands)) }

// An invocation is a request to execute a command.
type invocation struct {
	*request
	path    string // what the first argument names
	options loose  // the second argument
	token   protocol.ProgressToken
}

func (s *server) executeCommand(r *request, params *protocol.ExecuteCommandParams) (any, error) {
	command := commands[params.Command]
	if command == nil {
		return nil, invalidParams("unknown command %q; capls has %s", params.Command, strings.Join(commandNames(), ", "))
	}
	var arguments [2]loose
	for i := range min(len(arguments), len(params.Arguments)) {
		arguments[i] = parseLoose(params.Arguments[i])
	}
	path, ok := parsePath(arguments[0].text())
	if !ok {
		return nil, invalidParams("the first argument of %s must be a URI", params.Command)
	}
	r.detach()
	return command(s, &invocation{r, path, arguments[1], params.WorkDoneToken})
}

// app returns the manifest that the command is about: the file itself, or that of its app.
func (call *invocation) app() (*analysis.Report, error) {
	report, err := call.snapshot.Check(call.ctx, call.path)
	if !errors.Is(err, analysis.ErrNotManifest) {
		return report, err
	}
	for _, owner := range call.snapshot.Owners(call.ctx, call.path) {
		if report, err := call.snapshot.Check(call.ctx, owner); err == nil {
			return report, nil
		}
	}
	return nil, fmt.Errorf("%s is neither a manifest nor a source file of an app that has one", filepath.Base(call.path))
}

// An outcome is what the results of all commands on an app begin with.
type outcome struct {
	URI     uri.URI `json:"uri"`
	Summary string  `json:"summary"`
	Text    string  `json:"text,omitempty"`
	failed  bool
}

func (o *outcome) common() *outcome { return o }

// onApp finds the manifest for a command, and shows the result if the client will not.
func onApp[R interface{ common() *outcome }](command func(*server, *invocation, *document) (R, error)) func(*server, *invocation) (any, error) {
	return func(s *server, call *invocation) (any, error) {
		report, err := call.app()
		if err != nil {
			return nil, err
		}
		manifest := call.file(report.Path)
		result, err := command(s, call, manifest)
		if err != nil {
			return nil, err
		}
		result.common().URI = manifest.uri
		if !s.client.showsReports {
			s.show(result.common())
		}
		return result, nil
	}
}

func (s *server) show(o *outcome) {
	kind, message := protocol.MessageTypeInfo, o.Summary
	if o.failed {
		kind = protocol.MessageTypeWarning
	}
	if o.Text != "" {
		s.notify(protocol.MethodWindowLogMessage, &protocol.LogMessageParams{Type: protocol.MessageTypeInfo, Message: o.Text})
		message += " (the report is in the server's log)"
	}
	s.showMessage(kind, message)
}
