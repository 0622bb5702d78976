// Package kaios holds the rules of KaiOS that its schema cannot state.
package kaios

import "github.com/capls/capls/analysis/internal/manifest"

// Dialect plugs the rules into the engine.
var Dialect = manifest.Dialect{}
