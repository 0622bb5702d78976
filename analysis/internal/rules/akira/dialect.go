// Package akira holds the rules of AkiraOS that its schema cannot state.
package akira

import "github.com/capls/capls/analysis/internal/manifest"

// Dialect plugs the rules into the engine.
var Dialect = manifest.Dialect{}
