package cmake

import (
	"path/filepath"
	"slices"
	"strings"
)

// targetCommand evaluates the commands that say what is built, and how.
func (r *run) targetCommand(name string, args []string) (known bool) {
	shared := &r.folder.shared
	switch name {
	case "add_executable", "add_library":
		r.addTarget(args[0], args[1:], name == "add_executable")
	case "target_sources":
		r.addSources(r.target(args[0]), args[1:])
	case "target_include_directories":
		r.addIncludes(r.target(args[0]), args[1:])
	case "include_directories":
		r.addIncludes(shared, args)
	case "target_compile_definitions":
		r.addDefinitions(r.target(args[0]), args[1:])
	case "add_compile_definitions":
		r.addDefinitions(shared, args)
	case "target_compile_options":
		r.addOptions(r.target(args[0]), args[1:])
	case "add_compile_options", "add_definitions":
		r.addOptions(shared, args)
	case "target_link_libraries":
		r.addLinks(r.target(args[0]), args[1:])
	case "link_libraries":
		r.addLinks(shared, args)
	case "set_property", "set_target_properties":
		if slices.Contains(args, "SOURCES") || slices.Contains(args, "INTERFACE_SOURCES") {
			r.gap("the build sets its sources through %s", name)
		}
	default:
		return false
	}
	return true
}

// target finds a target, or makes it: a folder may add to one that a project above it defines.
func (r *run) target(name string) *Target {
	if r.targets[name] == nil {
		r.steps += len(r.targets) / 8
		r.targets[name] = &Target{Name: name}
		r.result.Targets = append(r.result.Targets, r.targets[name])
	}
	return r.targets[name]
}

func (r *run) addTarget(name string, args []string, executable bool) {
	target := r.target(name)
	switch {
	case first(args) == "ALIAS":
		r.addLinks(target, args[1:])
	case slices.Contains(args, "IMPORTED"):
		if !executable && first(args) != "INTERFACE" {
			r.gap("the library %s comes ready built", name)
		}
	default:
		target.Executable = executable
		r.folder.targets = append(r.folder.targets, target)
		r.addSources(target, args)
	}
}

func isKeyword(arg string) bool {
	switch arg {
	case "PUBLIC", "PRIVATE", "INTERFACE", "STATIC", "SHARED", "MODULE", "OBJECT", "WIN32", "EXCLUDE_FROM_ALL",
		"SYSTEM", "BEFORE", "AFTER", "LINK_PUBLIC", "LINK_PRIVATE", "debug", "optimized", "general":
		return true
	}
	return false
}

// items turns arguments into entries. What a generator expression yields is taken to be possible, but not sure.
func (r *run) items(args []string) (items []Item) {
	for _, arg := range args {
		for _, value := range r.split(arg) {
			item := Item{Text: value, At: r.at}
			if strings.HasPrefix(value, "$<") || strings.HasSuffix(value, ">") {
				item.Text, item.When = generated(value)
			}
			if item.Text != "" && !isKeyword(item.Text) {
				items = append(items, item)
			}
		}
	}
	return items
}

func generated(expression string) (value string, when When) {
	if inner, found := strings.CutPrefix(expression, "$<BUILD_INTERFACE:"); found {
		return strings.TrimSuffix(inner, ">"), Always
	}
	if strings.HasPrefix(expression, "$<INSTALL_INTERFACE:") {
		return "", Always
	}
	if _, inner, found := strings.Cut(expression, ">:"); found {
		expression = inner
	}
	if strings.Contains(expression, "$<") {
		return unknown(expression), Conditional
	}
	return strings.TrimRight(expression, ">"), Conditional
}

func (r *run) addSources(target *Target, args []string) {
	for _, arg := range args {
		if library, found := strings.CutPrefix(arg, "$<TARGET_OBJECTS:"); found {
			r.addLinks(target, []string{strings.TrimSuffix(library, ">")})
			continue
		}
		for _, item := range r.items([]string{arg}) {
			if IsUnknown(item.Text) {
				r.gap("the build takes sources from %s, whose value is not known", item.Text)
			} else {
				item.Text = r.path(item.Text)
				target.Sources = append(target.Sources, item)
			}
		}
	}
}

func (r *run) addIncludes(target *Target, args []string) {
	for _, item := range r.items(args) {
		if !IsUnknown(item.Text) {
			item.Text = r.path(item.Text)
			target.Includes = append(target.Includes, item)
		}
	}
}

func (r *run) addDefinitions(target *Target, args []string) {
	for _, item := range r.items(args) {
		item.Text = strings.TrimPrefix(item.Text, "-D")
		target.Definitions = append(target.Definitions, item)
	}
}

// addOptions takes the definitions and include folders out of compiler options.
func (r *run) addOptions(target *Target, args []string) {
	for _, item := range r.items(args) {
		for option := range strings.FieldsSeq(strings.NewReplacer("-D ", "-D", "-I ", "-I").Replace(item.Text)) {
			if definition, found := strings.CutPrefix(option, "-D"); found && definition != "" {
				target.Definitions = append(target.Definitions, Item{definition, item.When, item.At})
			} else if dir, found := strings.CutPrefix(option, "-I"); found {
				r.addIncludes(target, []string{dir})
			}
		}
	}
}

func (r *run) addLinks(target *Target, args []string) {
	target.Links = append(target.Links, r.items(args)...)
}

// checkSources leaves a gap for each source that is not there, and adds the definitions of CMAKE_C_FLAGS.
func (r *run) checkSources() {
	for _, target := range r.result.Targets {
		for _, flags := range []string{"CMAKE_C_FLAGS", "CMAKE_CXX_FLAGS"} {
			r.folder.path = r.top
			r.addOptions(target, []string{r.scope.variables[flags]})
		}
		for _, source := range target.Sources {
			if !r.files.IsFile(source.Text) && !r.files.IsDir(source.Text) && filepath.Ext(source.Text) != ".h" {
				r.at = source.At
				r.gap("%s, which the build names, is absent", r.relative(source.Text))
			}
		}
	}
}
