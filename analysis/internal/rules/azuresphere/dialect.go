// Package azuresphere holds the rules of Azure Sphere that its schema cannot state.
package azuresphere

import "github.com/capls/capls/analysis/internal/manifest"

// Dialect plugs the rules into the engine.
var Dialect = manifest.Dialect{}
