// Package config reads capls.toml, the optional settings of a folder and all below it.
package config

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/BurntSushi/toml"

	"github.com/capls/capls/analysis/internal/files"
	"github.com/capls/capls/analysis/internal/text"
	"github.com/capls/capls/schema"
)

// FileName is what the settings file is called.
const FileName = "capls.toml"

// Config is the content of one capls.toml. Its paths are absolute.
type Config struct {
	Path   string  `toml:"-"` // empty if there is no file
	Faults []Fault `toml:"-"`

	Platform     string
	Module       string
	Sources      []string
	Board        string   // a hardware definition's file name, or its path
	Capabilities []string // a product's own
	Keep         []Keep
	Findings     map[string]schema.Severity // by finding code
	Ignore       []Ignore
}

// A Keep says that a grant stays although no code shows that it is needed.
type Keep struct{ Capability, Value, Reason string }

// An Ignore silences the findings with a code, for one entry or for all.
type Ignore struct{ Code, Entry, Reason string }

// A Fault is a mistake in the file itself.
type Fault struct {
	Code, Message string
	Span          text.Span
}

type parsedKey struct{}

var none = &Config{}

// For returns the settings that apply in a folder. It is never nil.
func For(snapshot *files.Snapshot, folder string) *Config {
	home := snapshot.Upward(folder, FileName)
	if home == "" {
		return none
	}
	path := filepath.Join(home, FileName)
	file, err := snapshot.Read(path)
	if err != nil {
		return &Config{Path: path, Faults: []Fault{{Code: "syntax", Message: err.Error()}}}
	}
	return files.Derive(file, parsedKey{}, parse)
}

// Kept returns the reason for which a grant is kept, if it is.
func (c *Config) Kept(capability, value string) (reason string, kept bool) {
	i := slices.IndexFunc(c.Keep, func(k Keep) bool {
		return k.Capability == capability && (k.Value == "" || k.Value == value)
	})
	if i < 0 {
		return "", false
	}
	return c.Keep[i].Reason, true
}

func parse(file *files.File) *Config {
	c := &Config{Path: file.Path}
	meta, err := toml.Decode(file.Text, c)
	if err != nil {
		fault := Fault{Code: "syntax", Message: strings.TrimPrefix(err.Error(), "toml: ")}
		if parseError, ok := errors.AsType[toml.ParseError](err); ok {
			fault.Span = text.Span{Start: parseError.Position.Start, End: parseError.Position.Start + parseError.Position.Len}
		}
		return &Config{Path: file.Path, Faults: []Fault{fault}}
	}
	for _, key := range meta.Undecoded() {
		c.Faults = append(c.Faults, Fault{Code: "unknown-key", Message: fmt.Sprintf("unknown key %q", key.String())})
	}
	return c
}
