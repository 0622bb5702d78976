package wire

import "go.lsp.dev/protocol"

// Codec is the [jsonrpc2.Codec] for the types of package protocol, whose unions need its own encoder.
type Codec struct{}

// Marshal encodes parameters or a result.
func (Codec) Marshal(value any) ([]byte, error) { return protocol.Marshal(value) }

// Unmarshal decodes parameters or a result.
func (Codec) Unmarshal(data []byte, value any) error { return protocol.Unmarshal(data, value) }
