package main

import (
	"io"
	"net/url"
	"path/filepath"
	"slices"
	"strings"

	"github.com/capls/capls/analysis"
)

var sarifLevels = map[string]string{"error": "error", "warning": "warning", "info": "note", "hint": "note"}

type object = map[string]any

// printSARIF writes a SARIF 2.1.0 log, for code scanning.
func printSARIF(out io.Writer, result *checkResult) error {
	var codes []string
	rules, results := []object{}, []object{}
	for _, f := range result.Findings {
		if !slices.Contains(codes, f.Code) {
			codes = append(codes, f.Code)
			page, _ := analysis.ExplainCode(f.Code) // every code has its page
			rules = append(rules, object{
				"id":               f.Code,
				"shortDescription": object{"text": analysis.CodeSummary(f.Code)},
				"help":             object{"text": analysis.PlainText(page), "markdown": page},
			})
		}
		others := []object{}
		for i, other := range f.Related {
			others = append(others, object{"id": i + 1, "message": sarifMessage(other.Message), "physicalLocation": sarifPlace(other.place, object{})})
		}
		results = append(results, object{
			"ruleId": f.Code, "ruleIndex": slices.Index(codes, f.Code), "level": sarifLevels[f.Severity], "message": sarifMessage(f.Message),
			"locations":        []object{{"physicalLocation": sarifPlace(f.place, object{"endLine": f.EndLine, "endColumn": f.EndColumn})}},
			"relatedLocations": others,
		})
	}
	return writeJSON(out, object{
		"$schema": "https://json.schemastore.org/sarif-2.1.0.json",
		"version": "2.1.0",
		"runs": []object{{
			"tool":       object{"driver": object{"name": "capls", "version": buildVersion(), "rules": rules}},
			"columnKind": "unicodeCodePoints",
			"results":    results,
		}},
	})
}

// sarifMessage disarms what SARIF would read as a link.
func sarifMessage(text string) object { return object{"text": strings.ReplaceAll(text, "](", `\](`)} }

func sarifPlace(at place, region object) object {
	uri := url.URL{Path: filepath.ToSlash(at.relative)}
	if filepath.IsAbs(at.Path) && !filepath.IsLocal(at.relative) {
		uri = url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(at.Path), "/")}
	}
	location := object{"artifactLocation": object{"uri": uri.String()}}
	if at.Line > 0 {
		region["startLine"], region["startColumn"] = at.Line, at.Column
		location["region"] = region
	}
	return location
}
