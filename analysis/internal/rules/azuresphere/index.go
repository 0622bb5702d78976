package azuresphere

import (
	"path/filepath"
	"slices"
	"sort"
	"strings"

	"github.com/capls/capls/analysis/internal/config"
	"github.com/capls/capls/analysis/internal/files"
	"github.com/capls/capls/analysis/internal/manifest"
	"github.com/capls/capls/analysis/internal/syntax"
)

// maxTies is how many equally near apps may share an id before none of them is taken for the partner.
const maxTies = 8

type (
	indexKey struct{ root string }
	idKey    struct{}
)

// index maps each lower-case ComponentId in the manifest's tree to the sorted paths of the apps that have it.
func index(m *manifest.Manifest) map[string][]string {
	if !m.HasFolder() || m.TreeRoot == "" {
		return nil
	}
	root, name := m.TreeRoot, m.Format.Files[0]
	return files.Slow(m.Files, indexKey{root}, func(s *files.Snapshot) map[string][]string {
		byID := map[string][]string{}
		for _, path := range slices.Sorted(slices.Values(manifest.Siblings(s, root, name))) {
			if file, err := s.Read(path); err == nil && len(file.Text) <= manifest.MaxSize {
				if id := files.Derive(file, idKey{}, readID); isGUID(id) {
					byID[id] = append(byID[id], path)
				}
			}
		}
		return byID
	})
}

// readID keeps nothing of the file but the id, since most of a tree's apps are nobody's partner.
func readID(file *files.File) string {
	return strings.Clone(strings.ToLower(syntax.Parse(syntax.JSON, file.Text).Root().Get(keyComponentID).Text()))
}

// nearest returns the other apps with an id that lie in the smallest folder around the manifest at path.
func nearest(m *manifest.Manifest, id, path string) []string {
	paths := index(m)[id]
	for dir := filepath.Dir(path); len(paths) > 0; dir = filepath.Dir(dir) {
		prefix := strings.TrimSuffix(dir, string(filepath.Separator)) + string(filepath.Separator)
		from := paths[sort.SearchStrings(paths, prefix):]
		within := from[:sort.Search(len(from), func(i int) bool { return !strings.HasPrefix(from[i], prefix) })]
		if len(within) > maxTies {
			return nil
		}
		others := slices.DeleteFunc(slices.Clone(within), func(other string) bool { return other == path })
		if len(others) > 0 || filepath.Dir(dir) == dir {
			return others
		}
	}
	return nil
}

// open reads another app of the tree, or returns nil.
func open(m *manifest.Manifest, path string) *manifest.Manifest {
	file, err := m.Files.Read(path)
	if err != nil || len(file.Text) > manifest.MaxSize {
		return nil
	}
	return &manifest.Manifest{
		Path: path, Tree: manifest.Parse(file, syntax.JSON), Format: m.Format, Dialect: m.Dialect,
		Config: config.For(m.Files, filepath.Dir(path)), Files: m.Files, TreeRoot: m.TreeRoot,
	}
}
