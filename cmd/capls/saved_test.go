package main

import (
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"
)

// A form is one way in which people, Windows and editors save a file.
type form struct {
	save func(clean string) string
	// cause is what the one finding that the form may add must say. If it is "", there may be none.
	cause string
	// isNamed is set if no platform reads the form, so that the finding must be there.
	isNamed bool
}

func encodedAs(e encoding.Encoding, replacements ...string) func(string) string {
	return func(clean string) string {
		saved, err := e.NewEncoder().String(strings.NewReplacer(replacements...).Replace(clean))
		if err != nil {
			panic(err)
		}
		return saved
	}
}

func replacing(replacements ...string) func(string) string {
	return strings.NewReplacer(replacements...).Replace
}

// encodings are the forms that any text file can have. Each sample holds the word "Café".
var encodings = map[string]form{
	"crlf":       {save: replacing("\n", "\r\n")},
	"cr":         {save: replacing("\n", "\r"), cause: "carriage return"},
	"no-last-lf": {save: func(clean string) string { return strings.TrimSuffix(clean, "\n") }},
	"bom":        {encodedAs(unicode.UTF8BOM), "byte-order mark", false},
	"notepad":    {encodedAs(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "\n", "\r\n"), "UTF-16 LE", true},
	"utf-16-be":  {encodedAs(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)), "UTF-16 BE", true},
	"cp1252":     {encodedAs(charmap.Windows1252), "legacy code page", true},
	"cp1251":     {encodedAs(charmap.Windows1251, "Café", "Кафе"), "legacy code page", true},
	// The last byte of 表 is that of a backslash.
	"shift-jis":  {encodedAs(japanese.ShiftJIS, "Café", "日程表"), "legacy code page", true},
	"stray-byte": {replacing("Café", "Café\x92s"), "mix of UTF-8", true},
}

var quoted = regexp.MustCompile(`"([^"]*)"`)

// typings are the forms that only the file under test has. key is one of its keys, as written.
func typings(name, key string) map[string]form {
	forms := map[string]form{
		"curly-quotes": {func(clean string) string { return quoted.ReplaceAllString(clean, "“$1”") }, "curly quotes", true},
		"nbsp":         {replacing("  ", "\u00A0\u00A0", " = ", "\u00A0= "), "no-break space", true},
		"fenced":       {func(clean string) string { return "```text\n" + clean + "```\n" }, "code fence", true},
		"tabs":         {save: replacing("  ", "\t")},
		"upper-case":   {replacing(key, strings.ToUpper(key)), strings.ToUpper(key), false},
	}
	if filepath.Ext(name) != ".toml" {
		forms["comment"] = form{func(clean string) string { return strings.Replace(clean, "{\n", "{\n  // mine\n", 1) }, "no comments", true}
		forms["trailing-comma"] = form{replacing("\n}\n", ",\n}\n"), "no comma after the last", true}
	}
	return forms
}

// A sample is a small app with one needless and one missing grant, saved in many forms side by side.
type sample struct {
	t      *testing.T
	folder string
	name   string            // of the file under test
	files  map[string]string // as they are when clean
}

// TestFilesAsPeopleSaveThem runs testdata/saved/*.txtar, whose first line names a file and one of its keys.
func TestFilesAsPeopleSaveThem(t *testing.T) {
	paths, _ := filepath.Glob(filepath.Join("testdata", "saved", "*.txtar"))
	if len(paths) == 0 {
		t.Fatal("there are no samples")
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			archive, err := txtar.ParseFile(path)
			if err != nil {
				t.Fatal(err)
			}
			name, key, _ := strings.Cut(strings.TrimSpace(string(archive.Comment)), " ")
			s := sample{t, t.TempDir(), name, map[string]string{".git/HEAD": ""}}
			for _, file := range archive.Files {
				s.files[file.Name] = string(file.Data)
			}
			forms := typings(name, key)
			maps.Copy(forms, encodings)
			s.write("clean", func(string) bool { return false }, form{})
			for variant, f := range forms {
				s.write(variant, func(file string) bool { return file == name }, f)
			}
			for variant, f := range encodings {
				s.write("code-"+variant, func(file string) bool { return file != name && file != "manifest.json" }, f)
			}
			s.compareFindings(forms)
			if name != "capls.toml" {
				s.compareFixes()
			}
		})
	}
}

func (s sample) write(variant string, applies func(file string) bool, f form) {
	files := maps.Clone(s.files)
	for name, content := range files {
		if applies(name) {
			files[name] = f.save(content)
		}
	}
	writeFiles(s.t, filepath.Join(s.folder, variant), files)
}

// findings returns what `capls check` says of each variant.
func (s sample) findings() map[string][]string {
	var result checkResult
	if out := capls(s.t, s.folder, "check", "--format", "json"); json.Unmarshal([]byte(out.stdout), &result) != nil {
		s.t.Fatalf("%+v", out)
	}
	found := map[string][]string{}
	for _, f := range result.Findings {
		variant, _, _ := strings.Cut(filepath.ToSlash(f.Path), "/")
		found[variant] = append(found[variant], fmt.Sprintf("%s %s: %s", f.Severity, f.Code, f.Message))
	}
	return found
}

func (s sample) compareFindings(forms map[string]form) {
	found := s.findings()
	clean := found["clean"]
	for _, code := range []string{"unused-capability", "missing-capability"} {
		if !strings.Contains(strings.Join(clean, "\n"), code) {
			s.t.Fatalf("the clean sample has no %s: %q", code, clean)
		}
	}
	compare := func(variant string, f form) {
		got := found[variant]
		if i := slices.IndexFunc(got, func(finding string) bool { return f.cause != "" && strings.Contains(finding, f.cause) }); i >= 0 {
			got = slices.Delete(got, i, i+1)
		} else if f.isNamed && s.name != "capls.toml" { // capls reads its own file in any encoding
			s.t.Errorf("%s: no finding says %q", variant, f.cause)
		}
		if !slices.Equal(got, clean) {
			s.t.Errorf("%s gives, besides its cause:\n%s\nbut the clean file gives:\n%s", variant, strings.Join(got, "\n"), strings.Join(clean, "\n"))
		}
	}
	for variant, f := range forms {
		compare(variant, f)
	}
	for variant := range encodings {
		compare("code-"+variant, form{})
	}
}

// compareFixes checks that a fixed file is the fixed clean file, saved in the same way.
func (s sample) compareFixes() {
	read := func(variant string) string {
		data, err := os.ReadFile(filepath.Join(s.folder, variant, s.name))
		if err != nil {
			s.t.Fatal(err)
		}
		return string(data)
	}
	out := capls(s.t, s.folder, "fix", "--grant")
	fixed := read("clean")
	if fixed == s.files[s.name] {
		s.t.Fatalf("the clean sample was not fixed: %+v", out)
	}
	for variant, f := range encodings {
		if got, want := read(variant), f.save(fixed); got != want {
			s.t.Errorf("%s is fixed to\n%q, not\n%q", variant, got, want)
		}
	}
}
