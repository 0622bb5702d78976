package lsp

import (
	"net/url"
	"path"
	"path/filepath"
	"strings"

	"go.lsp.dev/uri"
)

// pathOf returns the engine's name for a document: one absolute path for all spellings of a file's URI.
// Any other scheme gives a relative path that ends in the file's name, which the engine never looks up on disk.
func pathOf(canonical uri.URI) string {
	if canonical.IsFile() {
		return filepath.Clean(canonical.FsPath())
	}
	parts := canonical.Components()
	// Two revisions of a file differ only in the query.
	origin := parts.Scheme + ":" + url.QueryEscape(parts.Authority+parts.Query+parts.Fragment)
	return filepath.FromSlash(origin + path.Clean(parts.Path))
}

// parsePath is pathOf for a URI that is still as the client spelt it.
func parsePath(spelt string) (path string, ok bool) {
	canonical, err := uri.Parse(spelt)
	if err != nil || spelt == "" {
		return "", false
	}
	return pathOf(canonical), true
}

func fileURI(path string) uri.URI { return uri.File(path) }

// A folder is a root of the workspace.
type folder struct{ path, uri string }

// appendFolder adds the folder at a URI, if it is on disk.
func appendFolder(folders []folder, spelt string) []folder {
	if path, ok := parsePath(spelt); ok && filepath.IsAbs(path) {
		return append(folders, folder{path, strings.TrimSuffix(spelt, "/")})
	}
	return folders
}

// child returns the URI of a path relative to the folder, keeping the client's spelling of the folder.
func (f folder) child(relative string) uri.URI {
	rest := uri.FileFor(uri.PlatformPOSIX, "/"+filepath.ToSlash(relative))
	return uri.URI(f.uri + strings.TrimPrefix(string(rest), "file://"))
}
