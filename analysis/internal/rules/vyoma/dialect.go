// Package vyoma holds the rules of VyomaOS that its schema cannot state.
package vyoma

import "github.com/capls/capls/analysis/internal/manifest"

// Dialect plugs the rules into the engine.
var Dialect = manifest.Dialect{}
