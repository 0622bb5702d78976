package azuresphere

import (
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/capls/capls/analysis/internal/evidence"
	"github.com/capls/capls/analysis/internal/evidence/c"
	"github.com/capls/capls/analysis/internal/evidence/cmake"
	"github.com/capls/capls/analysis/internal/files"
	"github.com/capls/capls/analysis/internal/hardware"
)

var sdk = sync.OnceValue(func() *c.SDK { return c.LoadSDK("azuresphere") })

// scan reads the C and C++ of a high-level app.
func scan(s *files.Snapshot, app evidence.App) evidence.Evidence {
	if !filepath.IsAbs(app.Manifest) {
		return evidence.Evidence{}
	}
	if app.Detail == realTimeType {
		why := "a real-time app reaches its peripherals and partners through drivers and registers, which capls does not follow"
		return evidence.Evidence{Gaps: []evidence.Gap{{Why: why}}}
	}
	reader := &evidence.Reader{Files: s}
	build, board := buildOf(reader, app), hardware.For(s, app.Manifest, app.Board)
	var names []evidence.Sight
	named := map[string]bool{}
	build.Calls = app.Format.Calls()
	build.Constant = func(name string) (int, bool) {
		number, known := board.Constant(name)
		if known && !named[name] {
			named[name], names = true, append(names, evidence.Sight{Kind: sightName, What: name})
		}
		return number, known
	}
	program := c.Read(reader, sdk(), build)
	found := program.Evidence
	found.Sights = append(found.Sights, names...)
	for _, call := range program.Calls {
		if isOneWayToHub(call, program) {
			optional := *call.Call
			optional.Optional, call.Call = true, &optional
		}
		switch {
		case call.Resource == 0:
			found.Add(call.Evidence())
		case call.Needs[0] == keyHosts:
			found.Add(hostsOf(call, program))
		case call.Needs[0] == keyTCPPorts:
			found.Add(portsOf(call, program))
		case call.Needs[0] == keyPartners:
			found.Add(partnersOf(call))
		default:
			found.Add(peripheralsOf(call))
		}
	}
	found.Add(devicesOf(program))
	return found
}

// buildOf takes the app's sources from capls.toml, else from its build files, else from its folder.
func buildOf(reader *evidence.Reader, app evidence.App) c.Build {
	project := hardware.Build(reader.Files, app.Manifest)
	targets := executables(reader.Files, project, app.Manifest)
	if len(targets) == 0 || len(app.Folders()) > 0 {
		build := c.FromFolders(reader, app)
		if len(targets) > 0 {
			listed := c.FromTarget(&evidence.Reader{Files: reader.Files}, project.Linked(targets[0]))
			build.Includes = append(listed.Includes, build.Includes...)
			build.Definitions, build.Switches = listed.Definitions, listed.Switches
		} else if project != nil && len(app.Folders()) == 0 {
			reader.Gaps = append(reader.Gaps, project.Gaps...)
		}
		return build
	}
	reader.Gaps = append(reader.Gaps, project.Gaps...)
	build := c.FromTarget(reader, project.Linked(targets[0]))
	for _, target := range targets[1:] {
		other := c.FromTarget(reader, project.Linked(target))
		build.Optional = slices.Concat(build.Optional, other.Sources, other.Optional)
		build.Includes = append(build.Includes, other.Includes...)
	}
	return build
}

// executables lists the targets that may be packed with the manifest, that of the project as it stands first.
func executables(s *files.Snapshot, project *cmake.Project, manifest string) (targets []*cmake.Target) {
	if project == nil {
		return nil
	}
	for _, call := range project.Calls {
		if call.Name != "azsphere_target_add_image_package" || len(call.Args) == 0 {
			continue
		}
		named := append(call.Values("APP_MANIFEST"), "app_manifest.json")[0]
		if target := project.Target(call.Args[0]); target != nil && cmake.Locate(s, call.Dir, named) == manifest && !slices.Contains(targets, target) {
			targets = append(targets, target)
		}
	}
	if targets != nil {
		return targets
	}
	return slices.DeleteFunc(slices.Clone(project.Targets), func(t *cmake.Target) bool { return !t.Executable })
}

func peripheralsOf(call c.Call) (found evidence.Evidence) {
	capability, noun := call.Needs[0], "the controller"
	if capability == hardware.Gpio {
		noun = "the pin"
	}
	for _, v := range call.Argument(call.Resource) {
		if v.Kind != c.Number {
			found.Add(unresolved(call, noun, v))
		} else if r := hardware.MT3620().Numbered(capability, int(v.Number)); r != nil {
			found.Uses = append(found.Uses, call.Use(v, evidence.Right{Capability: capability, Resource: r.Value}))
		}
	}
	return found
}

// unresolved is the evidence of a call whose resource is not known: it needs some entry, and may need any.
func unresolved(call c.Call, noun string, v c.Value) evidence.Evidence {
	right := evidence.Right{Capability: call.Needs[0]}
	found := evidence.Evidence{Gaps: []evidence.Gap{call.Gap(noun, v, right.Capability)}, Uses: []evidence.Use{call.Use(v, right)}}
	if v.Kind == c.Name { // the manifest may have the very name, whatever it stands for
		right.Resource = "$" + v.Text
		byName := call.Use(v, right)
		byName.Optional = true
		found.Uses = append([]evidence.Use{byName}, found.Uses...)
	}
	return found
}

func partnersOf(call c.Call) (found evidence.Evidence) {
	for _, v := range call.Argument(call.Resource) {
		switch {
		case v.Kind == c.Text && isGUID(v.Text):
			found.Uses = append(found.Uses, call.Use(v, evidence.Right{Capability: keyPartners, Resource: strings.ToLower(v.Text)}))
		case v.Kind != c.Number:
			found.Add(unresolved(call, "the ComponentId", v))
		}
	}
	return found
}

// devices maps the start of a device file's name to the capability that opens it.
var devices = [][2]string{
	{"adc", "Adc"}, {"pwm", "Pwm"}, {"gpio", hardware.Gpio}, {"tty", "Uart"}, {"i2c", "I2cMaster"}, {"spi", "SpiMaster"},
	{"cpufreq", "PowerControls"}, {"rtc", "SystemTime"},
}

// devicesOf covers code that opens a device's file itself, as Applibs would.
func devicesOf(program *c.Program) (found evidence.Evidence) {
	for _, path := range program.Devices {
		for _, device := range devices {
			if !strings.HasPrefix(path.Text, "/dev/"+device[0]) {
				continue
			}
			what := "/dev/" + device[0]
			found.Gaps = append(found.Gaps, evidence.Gap{Capabilities: device[1:], Why: "the code opens " + what + " itself", At: path.At})
			found.Uses = append(found.Uses, evidence.Use{AnyOf: evidence.Needs(device[1]), What: what, At: path.At, Optional: true})
		}
	}
	return found
}
