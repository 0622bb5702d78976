//go:build linux

package main

import (
	"embed"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/rogpeppe/go-internal/txtar"
)

// templates holds an app per platform, each with its manifest first and one grant that it does not use.
//
//go:embed apps
var templates embed.FS

// functionsPerSource makes a source file about 500 lines long.
const functionsPerSource = 60

// functionOf has the form of a function by a source's extension. Its arguments are its number and what it returns.
var functionOf = map[string]string{
	".c":  "/* Smooths a reading. */\nstatic int step%d(int value) {\n    for (int i = 0; i < 8; i++) {\n        value = (value * 31 + \"weights\"[i]) %% 1021;\n    }\n    return %s;\n}\n\n",
	".rs": "/// Smooths a reading.\nfn step%d(mut value: i32) -> i32 {\n    for weight in \"weights\".bytes() {\n        value = (value * 31 + weight as i32) %% 1021;\n    }\n    %s\n}\n\n",
	".js": "// Smooths a reading.\nfunction step%d(value) {\n  for (var i = 0; i < 8; i++) {\n    value = (value * 31 + 'weights'.charCodeAt(i)) %% 1021;\n  }\n  return %s;\n}\n\n",
}

// An app says what to generate.
type app struct {
	platform string
	number   int
	entry    string // the form of a manifest's numbered entry, repeated until it has
	size     int    // this many bytes
}

// write generates the app in a folder of its own below parent, and returns its manifest.
func (a app) write(parent string) (path, text string, err error) {
	template, err := templates.ReadFile("apps/" + a.platform + ".txtar")
	if err != nil {
		return "", "", err
	}
	number := fmt.Sprint(10_000 + a.number)
	for i, file := range txtar.Parse(template).Files {
		var bulk strings.Builder
		for entry := 0; i == 0 && len(file.Data)+bulk.Len() < a.size; entry++ {
			fmt.Fprintf(&bulk, a.entry, entry)
		}
		content := strings.NewReplacer("@N@", number, "@BULK@", bulk.String(), "@FILLER@", filler(file.Name)).Replace(string(file.Data))
		name := filepath.Join(parent, "app"+number, file.Name)
		if err := writeFile(name, content); err != nil {
			return "", "", err
		}
		if i == 0 {
			path, text = name, content
		}
	}
	return path, text, nil
}

// filler returns a chain of functions, all of which step0 reaches.
func filler(name string) string {
	var code strings.Builder
	result := "value"
	for i := functionsPerSource - 1; i >= 0 && functionOf[filepath.Ext(name)] != ""; i-- {
		fmt.Fprintf(&code, functionOf[filepath.Ext(name)], i, result)
		result = fmt.Sprintf("step%d(value)", i)
	}
	return code.String()
}

func writeFile(path, content string) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	return os.WriteFile(path, []byte(content), 0o644)
}
