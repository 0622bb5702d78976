package lsp

import (
	"go.lsp.dev/protocol"

	"github.com/capls/capls/analysis"
)

func (s *server) inlayHint(r *request, params *protocol.InlayHintParams) (any, error) {
	if !r.settings.inlayHints {
		return nil, nil
	}
	file := r.document(params.TextDocument)
	visible := file.spanOf(params.Range)
	hints := []protocol.InlayHint{}
	for _, hint := range thoroughly(r, func(snapshot *analysis.Snapshot) []analysis.Hint { return snapshot.Hints(r.ctx, file.path) }) {
		if visible.Touches(hint.Offset) {
			hints = append(hints, protocol.InlayHint{Position: file.Position(hint.Offset), Label: protocol.String(hint.Label), PaddingLeft: new(true)})
		}
	}
	return hints, nil
}
