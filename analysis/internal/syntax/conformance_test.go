package syntax

import (
	"encoding/json"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strconv"
	"strings"
	"testing"

	"github.com/BurntSushi/toml"
)

// conformance returns the files of a public test suite, by their path.
func conformance(t *testing.T, dir, ext string) map[string]string {
	shared := os.Getenv("CAPLS_SHARED")
	if shared == "" {
		t.Skip("CAPLS_SHARED is not set, so the conformance suites are not at hand")
	}
	files := map[string]string{}
	err := filepath.WalkDir(filepath.Join(shared, "conformance", dir), func(path string, _ fs.DirEntry, err error) error {
		if err == nil && filepath.Ext(path) == ext {
			var data []byte
			data, err = os.ReadFile(path)
			files[path] = string(data)
		}
		return err
	})
	if err != nil || len(files) == 0 {
		t.Fatalf("read %d files of %s: %v", len(files), dir, err)
	}
	t.Logf("%d files", len(files))
	return files
}

func TestJSONSuite(t *testing.T) {
	for path, src := range conformance(t, "json-valid", ".json") {
		if !json.Valid([]byte(src)) {
			t.Fatalf("%s is not valid", path)
		}
		agreesWithEncodingJSON(t, src)
	}
}

func TestTOMLSuiteInvalid(t *testing.T) {
	for path, src := range conformance(t, "toml-1.0/invalid", ".toml") {
		if len(Parse(TOML, src).Problems()) == 0 {
			t.Errorf("%s is accepted:\n%s", path, src)
		}
	}
}

func TestTOMLSuiteValid(t *testing.T) {
	expected := conformance(t, "toml-1.0/valid", ".json")
	for path, src := range conformance(t, "toml-1.0/valid", ".toml") {
		tree := Parse(TOML, strings.TrimPrefix(src, "\uFEFF"))
		if problems := tree.Problems(); len(problems) > 0 {
			t.Errorf("%s: %v", path, problems)
			continue
		}
		var want any
		if err := json.Unmarshal([]byte(expected[strings.TrimSuffix(path, ".toml")+".json"]), &want); err != nil {
			t.Fatal(path, err)
		}
		if got, want := plain(tree.Root()), untag(want); !reflect.DeepEqual(got, want) {
			t.Errorf("%s:\n got %#v\nwant %#v", path, got, want)
		}
	}
}

// plain turns a node into Go values that can be compared.
func plain(n Node) any {
	switch n.Kind() {
	case Object:
		members := map[string]any{}
		for m := range n.Members() {
			members[m.Key] = plain(m.Value)
		}
		return members
	case Array:
		items := []any{}
		for _, item := range n.Items() {
			items = append(items, plain(item))
		}
		return items
	case Boolean:
		return n.Bool()
	case Null:
		return nil
	case Integer, Float:
		if n.tree.format == JSON {
			return json.Number(n.Text())
		}
		if i, ok := n.Int(); ok {
			return i
		}
		return parseFloat(n.Text())
	case DateTime:
		return parseDate(n.Text())
	}
	return n.Text()
}

// A float and a date are in one spelling, so that NaN equals NaN.
type (
	float string
	date  string
)

func parseFloat(s string) float {
	f, _ := strconv.ParseFloat(strings.ReplaceAll(s, "_", ""), 64)
	if strings.HasSuffix(s, "nan") {
		f = math.NaN()
	}
	return float(fmt.Sprint(f))
}

func parseDate(s string) date {
	var doc map[string]any
	if _, err := toml.Decode("d = "+s, &doc); err != nil {
		return date(s)
	}
	return date(fmt.Sprint(doc["d"]))
}

// untag reads the suite's way of writing typed values in JSON.
func untag(v any) any {
	if items, ok := v.([]any); ok {
		for i, item := range items {
			items[i] = untag(item)
		}
		return items
	}
	members := v.(map[string]any)
	value, isScalar := members["value"].(string)
	if !isScalar {
		for key, member := range members {
			members[key] = untag(member)
		}
		return members
	}
	switch members["type"] {
	case "string":
		return value
	case "bool":
		return value == "true"
	case "integer":
		i, _ := strconv.ParseInt(value, 10, 64)
		return i
	case "float":
		return parseFloat(value)
	}
	return parseDate(value)
}
