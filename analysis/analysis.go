// Package analysis is the engine's front door, for the server and the command line alike.
//
// Start at [Workspace], which holds the open buffers, and take a [Snapshot] of it. A snapshot
// answers every question: findings, completions, hovers, fixes, audits and test-runs.
//
// Paths are absolute, and positions are byte offsets into a file's decoded text. The package
// knows nothing of LSP, never uses the network, and runs an app's code only in [Snapshot.Run].
package analysis

import (
	"errors"

	"github.com/capls/capls/analysis/internal/manifest"
	"github.com/capls/capls/analysis/internal/markdown"
	"github.com/capls/capls/analysis/internal/text"
	"github.com/capls/capls/schema"
)

type (
	// A Span is the bytes from Start up to, but not including, End.
	Span = text.Span
	// An Edit replaces a span with new text.
	Edit = text.Edit
	// A Location is a span of a file. In a binary file the span is zero.
	Location = text.Location
	// Lines turns offsets into line and column numbers.
	Lines = text.Lines
	// A Finding is one fault, on the smallest span that shows it.
	Finding = manifest.Finding
	// A Related is another place that explains a finding.
	Related = manifest.Related
	// A Fix is a few small edits to a manifest.
	Fix = manifest.Fix
	// A Completion is something that may be typed at the cursor.
	Completion = manifest.Completion
	// A Hint is a few words shown after a value.
	Hint = manifest.Hint
	// A Severity says how much a finding matters.
	Severity = schema.Severity
)

// The kinds of completion.
const (
	CompleteKey        = manifest.CompleteKey
	CompleteValue      = manifest.CompleteValue
	CompleteCapability = manifest.CompleteCapability
	CompleteFile       = manifest.CompleteFile
	CompleteFolder     = manifest.CompleteFolder
	CompleteStarter    = manifest.CompleteStarter
)

// Offered is the safety of a fix that only the author, who knows the intent, may apply.
const Offered = manifest.Offered

// ErrNotManifest says that a file is none of ours.
var ErrNotManifest = errors.New("not a manifest that capls recognises")

// PlainText returns a hover's Markdown without its markup.
func PlainText(hover string) string { return markdown.Plain(hover) }

// Printable returns a user's text on one line, with nothing in it that could steer a terminal.
func Printable(s string) string { return text.Printable(s) }
