// Package kaios holds the rules of KaiOS that its schema cannot state.
package kaios

import (
	"regexp"
	"sync"

	"github.com/capls/capls/analysis/internal/manifest"
	"github.com/capls/capls/analysis/internal/syntax"
)

// Dialect plugs the rules into the engine.
var Dialect = manifest.Dialect{Recognise: recognise}

const (
	keyFeatures    = "b2g_features"
	keyPermissions = "permissions"
	keyActivities  = "activities"
)

var languageTag = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^[A-Za-z]{2,3}(-[A-Za-z0-9]{2,8})*$`) })

func isWebManifest(m *manifest.Manifest) bool { return m.Format.Variant == "3" }

func feature(m *manifest.Manifest, key string) syntax.Node { return m.Get(keyFeatures, key) }
