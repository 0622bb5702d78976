package akira

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"

	"github.com/capls/capls/analysis/internal/evidence"
	"github.com/capls/capls/analysis/internal/evidence/module"
	"github.com/capls/capls/analysis/internal/files"
	"github.com/capls/capls/analysis/internal/manifest"
	"github.com/capls/capls/analysis/internal/wasm"
	"github.com/capls/capls/schema"
)

// outputFolders are where the SDK's builds leave a module, from the manifest's folder.
var outputFolders = []string{".", "build", "target/wasm32-unknown-unknown/release", "bin", "../bin", "../../bin"}

type moduleKey struct{}

// findModule returns the newest module that goes by one of the app's names.
func findModule(m *manifest.Manifest) string {
	return manifest.Once(m, moduleKey{}, func() string {
		stem := strings.TrimSuffix(filepath.Base(m.Path), filepath.Ext(m.Path))
		if own := newest(m, outputFolders[:2], stem); own != "" || m.Embedded {
			return own
		}
		name := m.Get(keyName).Text()
		if !hasUsualName(m) {
			return newest(m, outputFolders, stem, name)
		}
		// A folder of built apps is shared, so there only the app's own names count.
		own := []string{name, strings.ReplaceAll(name, "-", "_"), filepath.Base(m.Dir())}
		return cmp.Or(newest(m, outputFolders[:4], append(own, "app", "main")...), onlyModule(m), newest(m, outputFolders[4:], own...))
	})
}

func newest(m *manifest.Manifest, folders []string, names ...string) (found string) {
	var latest int64
	for _, folder := range folders {
		folder = filepath.Join(m.Dir(), folder)
		// Looking through the listing keeps half-typed names from piling up in the file cache.
		entries, _ := m.Files.List(folder)
		for _, entry := range entries {
			if name, isModule := strings.CutSuffix(entry.Name(), ".wasm"); !isModule || !slices.Contains(names, name) {
				continue
			}
			path := filepath.Join(folder, entry.Name())
			if info, err := m.Files.Stat(path); err == nil && info.Mode().IsRegular() && (found == "" || info.ModTime().UnixNano() > latest) {
				found, latest = path, info.ModTime().UnixNano()
			}
		}
	}
	return found
}

// onlyModule returns the module beside the manifest, whatever its name, if there is just one.
func onlyModule(m *manifest.Manifest) (found string) {
	entries, _ := m.Files.List(m.Dir())
	for _, entry := range entries {
		if stem, isModule := strings.CutSuffix(filepath.Join(m.Dir(), entry.Name()), ".wasm"); isModule {
			if found != "" || m.Files.IsFile(stem+".json") {
				return ""
			}
			found = stem + ".wasm"
		}
	}
	return found
}

// sightForeignImport is left for an import that the stock firmware does not have.
const sightForeignImport = "foreign-import"

func scan(s *files.Snapshot, app evidence.App) (found evidence.Evidence) {
	// A manifest inside WebAssembly text is that of the text around it, whatever lies beside the file.
	if strings.EqualFold(filepath.Ext(app.Manifest), ".wat") {
		return module.TextImports(s, app.Manifest, app.Format.Calls())
	}
	found = scanSources(s, app)
	if app.Module == "" {
		return found
	}
	found.Add(module.Imports(s, app.Module, app.Format.Calls()))
	if file, err := s.Read(app.Module); err == nil {
		if parsed, err := wasm.Parse(file.Wasm); err == nil {
			for _, name := range unknownImports(app.Format, parsed) {
				found.Sights = append(found.Sights, evidence.Sight{Kind: sightForeignImport, What: name})
			}
		}
	}
	return found
}

func findCall(format *schema.Format, imported wasm.Import) *schema.Call {
	for _, call := range format.Calls() {
		if call.Module == imported.Module && (call.Name == imported.Name || call.Name == strings.TrimPrefix(imported.Name, "_")) {
			return call
		}
	}
	return nil
}

func unknownImports(format *schema.Format, module *wasm.Module) (names []string) {
	const enough = 10
	for _, imported := range module.Imports {
		if len(names) < enough && imported.Kind == wasm.KindFunction && findCall(format, imported) == nil {
			names = append(names, imported.Name)
		}
	}
	return names
}
