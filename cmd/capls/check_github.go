package main

import (
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/capls/capls/analysis"
)

var githubLevels = map[string]string{"error": "error", "warning": "warning", "info": "notice", "hint": "notice"}

// printGitHub writes workflow commands, which GitHub Actions shows as annotations.
func printGitHub(out io.Writer, result *checkResult) error {
	message := strings.NewReplacer("%", "%25")
	property := strings.NewReplacer("%", "%25", ":", "%3A", ",", "%2C")
	for _, f := range result.Findings {
		columns := "" // GitHub takes them only within one line
		if f.EndLine == f.Line {
			columns = fmt.Sprintf(",col=%d,endColumn=%d", f.Column, f.EndColumn)
		}
		_, err := fmt.Fprintf(out, "::%s file=%s,line=%d%s,endLine=%d,title=%s::%s\n", githubLevels[f.Severity],
			property.Replace(analysis.Printable(filepath.ToSlash(f.relative))), f.Line, columns, f.EndLine, f.Code, message.Replace(analysis.Printable(f.Message)))
		if err != nil {
			return err
		}
	}
	return nil
}
