package cmake

import (
	"path/filepath"
	"strings"

	"github.com/capls/capls/analysis/internal/files"
	"github.com/capls/capls/analysis/internal/syntax"
)

// presets gathers the variables that the editors' settings beside a project pass to CMake.
type presets struct {
	variables map[string]string
	macros    []string // pairs of a reference and its value, the nearest first
}

// readPresets returns the variables of the first configuration in each kind of settings.
func readPresets(s *files.Snapshot, listFile string) map[string]string {
	dir := filepath.Dir(listFile)
	read := func(name ...string) syntax.Node {
		file, err := s.Read(filepath.Join(dir, filepath.Join(name...)))
		if err != nil {
			return syntax.Node{}
		}
		return syntax.Parse(syntax.JSON, file.Text).Root()
	}
	p := presets{variables: map[string]string{}}
	for _, macro := range []string{"sourceDir", "projectDir", "workspaceRoot", "workspaceFolder"} {
		p.macros = append(p.macros, "${"+macro+"}", filepath.ToSlash(dir))
	}
	for member := range read(".vscode", "settings.json").Get("cmake.configureSettings").Members() {
		p.add(member.Key, member.Value)
	}

	settings := read("CMakeSettings.json")
	configuration := firstItem(settings.Get("configurations"))
	for _, owner := range []syntax.Node{configuration, settings} {
		for _, environment := range owner.Get("environments").Items() {
			p.define("${env.", environment)
		}
	}
	for _, variable := range configuration.Get("variables").Items() {
		p.add(variable.Get("name").Text(), variable)
	}

	preset := firstItem(read("CMakePresets.json").Get("configurePresets"))
	p.define("$env{", preset.Get("environment"))
	for member := range preset.Get("cacheVariables").Members() {
		p.add(member.Key, member.Value)
	}
	// The first configuration is as a rule the debug one, but the others are built too.
	delete(p.variables, "CMAKE_BUILD_TYPE")
	return p.variables
}

// maxPresets bounds the variables and macros, and maxPath their values, since each multiplies the other.
const maxPresets = 256

func (p *presets) define(opening string, environment syntax.Node) {
	for member := range environment.Members() {
		if len(p.macros) < maxPresets {
			p.macros = append(p.macros, opening+member.Key+"}", p.expand(member.Key, member.Value.Text()))
		}
	}
}

func (p *presets) add(name string, value syntax.Node) {
	if value.Kind() == syntax.Object {
		value = value.Get("value")
	}
	if len(p.variables) < maxPresets {
		p.variables[name] = p.expand(name, value.Text())
	}
}

func (p *presets) expand(name, value string) string {
	for i := 0; i < len(p.macros) && len(value) <= maxPath; i += 2 {
		value = strings.ReplaceAll(value, p.macros[i], p.macros[i+1])
	}
	if len(value) > maxPath {
		return unknown(name)
	}
	return strings.ReplaceAll(value, "$env{", "${")
}

func firstItem(array syntax.Node) syntax.Node {
	for _, item := range array.Items() {
		return item
	}
	return syntax.Node{}
}
