package lsp

import (
	"go.lsp.dev/protocol"

	"github.com/capls/capls/analysis"
)

func (s *server) hover(r *request, params *protocol.HoverParams) (any, error) {
	file := r.document(params.TextDocument)
	return thoroughly(r, func(snapshot *analysis.Snapshot) any {
		hover, found := snapshot.Hover(r.ctx, file.path, file.Offset(params.Position))
		if !found {
			return nil
		}
		return &protocol.Hover{Contents: markup(hover.Markdown, s.client.markdownHovers), Range: new(file.rangeOf(hover.Span))}
	}), nil
}

func markup(markdown string, rendered bool) *protocol.MarkupContent {
	if rendered {
		return &protocol.MarkupContent{Kind: protocol.MarkupKindMarkdown, Value: markdown}
	}
	return &protocol.MarkupContent{Kind: protocol.MarkupKindPlainText, Value: analysis.PlainText(markdown)}
}
