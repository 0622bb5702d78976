// Package weft holds the rules of WEFT that its schema cannot state.
package weft

import "github.com/capls/capls/analysis/internal/manifest"

// Dialect plugs the rules into the engine.
var Dialect = manifest.Dialect{}
