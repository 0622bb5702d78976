package driver

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
)

// Build compiles capls into a folder, as it is released unless the flags say -race, and returns the binary.
func Build(folder string, flags ...string) (string, error) {
	binary := filepath.Join(folder, "capls")
	if runtime.GOOS == "windows" {
		binary += ".exe"
	}
	build := exec.Command("go", slices.Concat([]string{"build", "-o", binary}, flags, []string{"github.com/capls/capls/cmd/capls"})...)
	if !slices.Contains(flags, "-race") {
		build.Env = append(os.Environ(), "CGO_ENABLED=0")
	}
	if output, err := build.CombinedOutput(); err != nil {
		return "", fmt.Errorf("building capls: %w\n%s", err, output)
	}
	return binary, nil
}
