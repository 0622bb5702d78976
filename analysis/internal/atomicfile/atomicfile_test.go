package atomicfile

import (
	"errors"
	"os"
	"path/filepath"
	"testing"
)

func TestReplaceRefusesAFileThatChanged(t *testing.T) {
	path := filepath.Join(t.TempDir(), "manifest.json")
	if err := Write(path, []byte("theirs")); err != nil {
		t.Fatal(err)
	}
	err := Replace(path, []byte("as it was read"), []byte("ours"))
	now, _ := os.ReadFile(path)
	entries, _ := os.ReadDir(filepath.Dir(path))
	if !errors.Is(err, ErrChanged) || string(now) != "theirs" || len(entries) != 1 {
		t.Errorf("error %v; the file holds %q; the folder %v", err, now, entries)
	}
}

func TestReplaceDoesNotBringBackADeletedFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "manifest.json")
	if err := Replace(path, []byte("old"), []byte("new")); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("error %v", err)
	}
}
