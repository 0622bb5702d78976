//go:build unix

package main

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// Both commands that write, with the file that each changes.
var writers = map[string]string{"fix": "manifest.json", "embed": "logger.wasm"}

func eachWriter(t *testing.T, test func(t *testing.T, folder, command, path string, before []byte)) {
	for command, name := range writers {
		t.Run(command, func(t *testing.T) {
			t.Parallel()
			folder := filepath.Join(copyExample(t, "akira"), "logger")
			path := filepath.Join(folder, name)
			entries := len(must(os.ReadDir(folder)))
			test(t, folder, command, path, must(os.ReadFile(path)))
			if left := must(os.ReadDir(folder)); len(left) != entries {
				t.Errorf("the folder now holds %v", left)
			}
		})
	}
}

func TestWritingKeepsModeAndLinks(t *testing.T) {
	for kind, link := range map[string]func(string, string) error{"symbolic": os.Symlink, "hard": os.Link} {
		t.Run(kind, func(t *testing.T) {
			eachWriter(t, func(t *testing.T, folder, command, path string, before []byte) {
				target := filepath.Join(t.TempDir(), "target")
				for _, err := range []error{os.Rename(path, target), os.Chmod(target, 0o750), link(target, path)} {
					must(0, err)
				}
				if got := capls(t, folder, command, "."); got.status != 0 {
					t.Fatalf("%+v", got)
				}
				if info := must(os.Stat(target)); info.Mode() != 0o750 || !os.SameFile(info, must(os.Stat(path))) {
					t.Errorf("the mode is %v, or the link is broken", info.Mode())
				}
				if bytes.Equal(must(os.ReadFile(target)), before) {
					t.Error("the link's target did not change")
				}
			})
		})
	}
}

func TestReadOnlyFileStays(t *testing.T) {
	eachWriter(t, func(t *testing.T, folder, command, path string, before []byte) {
		must(0, os.Chmod(path, 0o444))
		got := capls(t, folder, command, ".")
		if got.status != 2 || !strings.Contains(got.stderr, "left as it was: it is read-only") || !bytes.Equal(must(os.ReadFile(path)), before) {
			t.Errorf("%+v", got)
		}
	})
}

// A limit on the size of files makes writing fail as a full disk does.
func TestFailedWriteLeavesTheOriginal(t *testing.T) {
	eachWriter(t, func(t *testing.T, folder, command, path string, before []byte) {
		cmd := exec.Command("sh", "-c", `trap '' XFSZ; ulimit -f 0; exec "$0" "$1" .`, binary, command)
		cmd.Dir = folder
		out, _ := cmd.CombinedOutput()
		if cmd.ProcessState.ExitCode() != 2 || !bytes.Contains(out, []byte("left as it was: file too large")) || !bytes.Equal(must(os.ReadFile(path)), before) {
			t.Errorf("status %d: %s", cmd.ProcessState.ExitCode(), out)
		}
	})
}

func TestUsersTextCannotSteerTheTerminal(t *testing.T) {
	folder := filepath.Join(t.TempDir(), "a\x1b[2Jb")
	must(0, os.Mkdir(folder, 0o755))
	manifest := "{\"name\": \"x\x1b[31m\", \"memory_quota\": 1, \"capabilities\": [\"\\u001b]0;title\\u0007\", \"timer\", \"timer\"]}"
	must(0, os.WriteFile(filepath.Join(folder, "manifest.json"), []byte(manifest), 0o644))
	for _, arguments := range [][]string{{"check"}, {"check", "--format=json"}, {"check", "--format=github"}, {"audit"}, {"fix"}, {"embed", "."}} {
		got := capls(t, filepath.Dir(folder), arguments...)
		if out := got.stdout + got.stderr; out == "" || strings.ContainsAny(out, "\x1b\x07") {
			t.Errorf("%v prints %q", arguments, out)
		}
	}
}
