//go:build unix

package main

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

// Pipes, devices, loops of links and files that include themselves all end, and what they hide is unknown.
func TestSpecialFilesLeaveGrantsUnknown(t *testing.T) {
	for language, app := range map[string]map[string]string{
		"C": {"manifest.json": timerManifest, "main.c": "#include \"pipe.h\"\n#include \"device.h\"\n#include \"main.c\"\nint main(void) {}"},
		"JavaScript": {
			"manifest.webapp": alarmManifest, "main.js": `import "./main.js"`,
			"index.html": `<script src="main.js"></script><script src="pipe.js"></script><script src="device.js"></script>`,
		},
		"Rust": {"vyoma.toml": shellManifest, "main.rs": `mod pipe; mod device; #[path = "main.rs"] mod again; fn main() {}`},
	} {
		t.Run(language, func(t *testing.T) {
			folder := t.TempDir()
			writeFiles(t, folder, app)
			for _, extension := range []string{".h", ".c", ".js", ".rs", ".wasm"} {
				must(0, syscall.Mkfifo(filepath.Join(folder, "pipe"+extension), 0o644))
				must(0, os.Symlink(os.DevNull, filepath.Join(folder, "device"+extension)))
				must(0, os.Symlink("self"+extension, filepath.Join(folder, "self"+extension)))
			}
			must(0, os.Symlink(".", filepath.Join(folder, "loop")))
			got := capls(t, folder, "audit", "--format", "json")
			if strings.Count(got.stdout, `"verdict"`) != 1 || !strings.Contains(got.stdout, `"verdict": "unknown"`) || strings.Contains(got.stdout, "no code of the app") {
				t.Errorf("%+v", got)
			}
		})
	}
}
