package cmake

import (
	"path/filepath"
	"strings"

	"github.com/capls/capls/analysis/internal/files"
	"github.com/capls/capls/analysis/internal/syntax"
)

// readPresets returns the variables that the editors' settings beside a project pass to CMake,
// in their first configuration.
func readPresets(s *files.Snapshot, listFile string) map[string]string {
	dir := filepath.Dir(listFile)
	variables := map[string]string{}
	add := func(name string, value syntax.Node) {
		if value.Kind() == syntax.Object {
			value = value.Get("value")
		}
		written := value.Text()
		for _, macro := range []string{"sourceDir", "projectDir", "workspaceRoot", "workspaceFolder"} {
			written = strings.ReplaceAll(written, "${"+macro+"}", filepath.ToSlash(dir))
		}
		variables[name] = strings.ReplaceAll(written, "$env{", "${")
	}
	read := func(name ...string) syntax.Node {
		file, err := s.Read(filepath.Join(dir, filepath.Join(name...)))
		if err != nil {
			return syntax.Node{}
		}
		return syntax.Parse(syntax.JSON, file.Text).Root()
	}
	for member := range read(".vscode", "settings.json").Get("cmake.configureSettings").Members() {
		add(member.Key, member.Value)
	}
	for _, variable := range firstItem(read("CMakeSettings.json").Get("configurations")).Get("variables").Items() {
		add(variable.Get("name").Text(), variable)
	}
	for member := range firstItem(read("CMakePresets.json").Get("configurePresets")).Get("cacheVariables").Members() {
		add(member.Key, member.Value)
	}
	// The first configuration is as a rule the debug one, but the others are built too.
	delete(variables, "CMAKE_BUILD_TYPE")
	return variables
}

func firstItem(array syntax.Node) syntax.Node {
	for _, item := range array.Items() {
		return item
	}
	return syntax.Node{}
}
