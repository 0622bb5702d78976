//go:build linux

package main

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/capls/capls/lsp/internal/driver"
)

// A server says how to start one of the contestants.
type server struct {
	command   []string
	settings  driver.Object // sent after initialize
	wholeText bool          // it takes no ranged changes
}

// install returns the folder of an npm package, fetching it the first time.
func (b *bench) install(name, version string) (string, error) {
	folder := filepath.Join(b.peers, "node_modules", name)
	if manifest, _ := os.ReadFile(filepath.Join(folder, "package.json")); strings.Contains(string(manifest), `"version": "`+version+`"`) {
		return filepath.Abs(folder)
	}
	npm := exec.Command("npm", "install", "--prefix", b.peers, "--save-exact", "--ignore-scripts", "--no-audit", "--no-fund", name+"@"+version)
	if output, err := npm.CombinedOutput(); err != nil {
		return "", fmt.Errorf("installing %s: %w\n%s", name, err, output)
	}
	return filepath.Abs(folder)
}

func (b *bench) ownServer() server { return server{command: []string{b.capls, "serve", "--stdio"}} }

func (b *bench) jsonServer(_ string, schema []byte) (server, error) {
	folder, err := b.install("vscode-langservers-extracted", "4.10.0")
	return server{
		command: []string{"node", filepath.Join(folder, "bin", "vscode-json-language-server"), "--stdio"},
		settings: driver.Object{"json": driver.Object{
			"validate": driver.Object{"enable": true},
			"schemas":  []driver.Object{{"fileMatch": []string{"app_manifest.json"}, "schema": json.RawMessage(schema)}},
		}},
	}, err
}

// tombiSettings names the schema, and no catalog, so that Tombi loads nothing else.
const tombiSettings = `[schema]
catalog = { paths = [] }

[[schemas]]
path = "schema.json"
include = ["vyoma.toml"]
`

func (b *bench) tombi(workspace string, schema []byte) (server, error) {
	folder, err := b.install("@tombi-toml/cli-linux-"+strings.Replace(runtime.GOARCH, "amd64", "x64", 1), "1.5.5")
	if err == nil {
		err = writeFile(filepath.Join(workspace, "schema.json"), string(schema))
	}
	if err == nil {
		err = writeFile(filepath.Join(workspace, "tombi.toml"), tombiSettings)
	}
	return server{command: []string{filepath.Join(folder, "tombi"), "lsp", "--offline"}, wholeText: true}, err
}
