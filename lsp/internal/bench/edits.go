//go:build linux

package main

import (
	"fmt"
	"path/filepath"
	"time"

	"github.com/capls/capls/lsp/internal/driver"
)

// edits watches the server's memory through a long session, in which no text comes twice.
func (b *bench) edits() error {
	c := jsonContest
	path, text, err := (app{platform: c.platform, entry: c.entry, size: 1000}).write(filepath.Join(b.scratch, "edits"))
	if err != nil {
		return err
	}
	s, _, err := c.open(b.ownServer(), path, text)
	if err != nil {
		return err
	}
	defer s.close()
	counts, sizes := []string{"Edits"}, []string{"Resident memory"}
	for edits := 2; edits <= 100_000; edits += 2 {
		host := s.offset("\"AllowedConnections\": [\n      \"")
		rename := driver.Notification("textDocument/didChange", s.buffer.Replace(host, host+len("sensor"), fmt.Sprintf("%06d", edits), true))
		if _, err := s.diagnose(time.Time{}, append(rename, s.toggleFault()...)); err != nil {
			return err
		}
		if edits == 1000 || edits%20_000 == 0 {
			size, err := s.memory("VmRSS")
			if err != nil {
				return err
			}
			counts, sizes = append(counts, fmt.Sprint(edits)), append(sizes, figure(size, "MiB"))
		}
	}
	printHead("Memory in a long session", counts...)
	printRow(sizes...)
	return nil
}
