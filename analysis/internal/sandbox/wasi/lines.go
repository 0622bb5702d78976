package wasi

import "bytes"

// Lines cuts a stream into lines, for a platform that reads an app's output as a protocol.
type Lines struct {
	Handle  func(line string) // it gets no line end
	pending []byte
}

// Write takes the next part of the stream. A line that grows very long is cut in two.
func (l *Lines) Write(data []byte) {
	for line := range bytes.Lines(data) {
		for len(line) > 0 {
			part := line[:min(len(line), maxChunk-len(l.pending))]
			l.pending, line = append(l.pending, part...), line[len(part):]
			if len(l.pending) == maxChunk || part[len(part)-1] == '\n' {
				l.Flush()
			}
		}
	}
}

// Flush hands on what there is of the last line.
func (l *Lines) Flush() {
	if len(l.pending) == 0 {
		return
	}
	line := string(bytes.TrimSuffix(bytes.TrimSuffix(l.pending, []byte("\n")), []byte("\r")))
	l.pending = l.pending[:0]
	l.Handle(line)
}
