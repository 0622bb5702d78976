package lsp

import (
	"context"

	"go.lsp.dev/protocol"

	"github.com/capls/capls/analysis"
)

func (s *server) definition(r *request, params *protocol.DefinitionParams) (any, error) {
	return locate(r, params.TextDocumentPositionParams, (*analysis.Snapshot).Definition), nil
}

func (s *server) references(r *request, params *protocol.ReferenceParams) (any, error) {
	return locate(r, params.TextDocumentPositionParams, (*analysis.Snapshot).References), nil
}

type locator func(snapshot *analysis.Snapshot, ctx context.Context, path string, offset int) []analysis.Location

func locate(r *request, at protocol.TextDocumentPositionParams, find locator) []protocol.Location {
	file := r.document(at.TextDocument)
	found := thoroughly(r, func(snapshot *analysis.Snapshot) []analysis.Location {
		return find(snapshot, r.ctx, file.path, file.Offset(at.Position))
	})
	places, locations := places{view: r.view}, make([]protocol.Location, len(found))
	for i, location := range found {
		locations[i] = places.convert(location)
	}
	return locations
}

func (s *server) documentLink(r *request, params *protocol.DocumentLinkParams) (any, error) {
	file := r.document(params.TextDocument)
	links := []protocol.DocumentLink{}
	for _, link := range r.snapshot.Hurried().Links(r.ctx, file.path) {
		links = append(links, protocol.DocumentLink{Range: file.rangeOf(link.Span), Target: new(r.uriOf(link.Target))})
	}
	return links, nil
}
