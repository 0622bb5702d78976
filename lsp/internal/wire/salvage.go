package wire

import (
	"context"
	"encoding/json"
	"io"
	"regexp"

	"go.lsp.dev/jsonrpc2"
)

// skip reads past an oversize message without holding it. Clients put the id and
// the document's URI before or after the bulk, so both ends are searched for them.
func (s *Stream) skip(ctx context.Context, size int64) error {
	const edge = 4 << 10
	ends := make([]byte, 2*edge)
	if _, err := io.ReadFull(s.in, ends[:edge]); err != nil {
		return err
	}
	if _, err := io.CopyN(io.Discard, s.in, size-2*edge); err != nil {
		return err
	}
	if _, err := io.ReadFull(s.in, ends[edge:]); err != nil {
		return err
	}
	reason := jsonrpc2.Errorf(jsonrpc2.InvalidRequest, "a message of %d bytes is over the limit of %d MiB and was skipped", size, MaxMessage>>20)
	s.refuse(ctx, findID(ends), reason)
	if s.OnOversize != nil {
		uri, _ := findMember(ends, "uri").(string)
		s.OnOversize(uri, reason)
	}
	return nil
}

// findID returns the id of a message that cannot be decoded, so that its sender does not wait for ever.
func findID(fragment []byte) jsonrpc2.ID {
	switch id := findMember(fragment, "id").(type) {
	case float64:
		return jsonrpc2.NewNumberID(int64(id))
	case string:
		return jsonrpc2.NewStringID(id)
	}
	return jsonrpc2.ID{}
}

// findMember returns the first number or string that a fragment of JSON has under a name.
// Text inside a string cannot match, because its quotes are escaped.
func findMember(fragment []byte, name string) (value any) {
	match := regexp.MustCompile(`"` + name + `"\s*:\s*(-?\d+|"(?:[^"\\]|\\.)*")`).FindSubmatch(fragment)
	if match == nil || json.Unmarshal(match[1], &value) != nil {
		return nil
	}
	return value
}
