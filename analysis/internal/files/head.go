package files

import (
	"io"
	"os"

	"github.com/capls/capls/analysis/internal/text"
)

// Head returns the text at the start of a regular file that is too large to read, or "".
func Head(path string, size int64) string {
	file, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer file.Close()
	data, _ := io.ReadAll(io.LimitReader(file, size))
	head, _ := text.Decode(data)
	return head
}
