// Package files shows the engine one unchanging world: the editor's buffers laid over the disk.
//
// A [Store] lives as long as the process and remembers what it has read, so that
// a keystroke costs no system call. Work is done on a [Snapshot] of it. [Derive]
// keeps a result per version of a file, and [Memo] keeps one until anything that
// it read changes.
//
// Paths are absolute and clean. Only regular files are ever opened, so a pipe
// or a device cannot block a reader.
package files

import (
	"maps"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
)

// A Store holds the open buffers and what has been seen of the disk. It is safe for concurrent use.
type Store struct {
	mu      sync.RWMutex
	buffers map[string]*File // replaced, never changed, so that snapshots can share it
	entries map[string]*entry
	version atomic.Uint64 // moves on with every change to a buffer or an entry
	memos   sync.Map
}

// NewStore returns a store that has no buffers and has read nothing.
func NewStore() *Store { return &Store{entries: map[string]*entry{}} }

// SetBuffer lays text over the file at path, and returns that version of the file.
func (s *Store) SetBuffer(path, content string) *File {
	file := &File{Path: path, Text: content}
	s.changeBuffers(func(buffers map[string]*File) { buffers[path] = file })
	return file
}

// DropBuffer lets the disk show through again.
func (s *Store) DropBuffer(path string) {
	s.changeBuffers(func(buffers map[string]*File) { delete(buffers, path) })
}

func (s *Store) changeBuffers(change func(map[string]*File)) {
	s.mu.Lock()
	defer s.mu.Unlock()
	buffers := make(map[string]*File, len(s.buffers)+1)
	maps.Copy(buffers, s.buffers)
	change(buffers)
	s.buffers = buffers
	s.version.Add(1)
}

// Refresh looks again at everything that was read from disk, and returns the paths that changed.
func (s *Store) Refresh() (changed []string) {
	s.mu.RLock()
	entries := maps.Clone(s.entries)
	s.mu.RUnlock()
	for path, entry := range entries {
		if entry.isStale() {
			changed = append(changed, path)
		}
	}
	s.Invalidate(changed...)
	return changed
}

// Invalidate forgets what was read at these paths, and the listings of their folders.
func (s *Store) Invalidate(paths ...string) {
	if len(paths) == 0 {
		return
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, path := range paths {
		delete(s.entries, path)
		if parent := s.entries[filepath.Dir(path)]; parent != nil && parent.isStale() {
			delete(s.entries, parent.path)
		}
	}
	s.version.Add(1)
}

// Release frees the contents and results that are held for files below a folder.
// A long batch calls it after each app, to keep memory flat.
func (s *Store) Release(folder string) {
	s.mu.RLock()
	root := s.entries[folder]
	s.mu.RUnlock()
	if root == nil {
		return
	}
	root.content.Store(nil)
	if listing := root.listing.Load(); listing != nil {
		for _, child := range listing.entries {
			s.Release(filepath.Join(folder, child.Name()))
		}
	}
}

// entry returns what is known of a path on disk, looking at it the first time.
func (s *Store) entry(path string) *entry {
	s.mu.RLock()
	known := s.entries[path]
	s.mu.RUnlock()
	if known != nil {
		return known
	}
	fresh := newEntry(path)
	s.mu.Lock()
	defer s.mu.Unlock()
	if known := s.entries[path]; known != nil {
		return known
	}
	s.entries[path] = fresh
	return fresh
}

// Within reports whether path is folder or lies below it.
func Within(folder, path string) bool {
	rest, found := strings.CutPrefix(path, folder)
	return found && (rest == "" || rest[0] == filepath.Separator || strings.HasSuffix(folder, string(filepath.Separator)))
}
