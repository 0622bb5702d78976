// Package sandbox test-runs an app's module under its manifest, on a simulated device.
//
// Start at [Run]. Package machine holds what all runs share, and each platform has a host in
// a package of its name. The guest never reaches the real machine: its files are in memory,
// its network and clock are simulated, and it inherits no environment.
package sandbox

import (
	"context"

	"github.com/capls/capls/analysis/internal/sandbox/akira"
	"github.com/capls/capls/analysis/internal/sandbox/machine"
	"github.com/capls/capls/analysis/internal/sandbox/vyoma"
	"github.com/capls/capls/analysis/internal/sandbox/weft"
	"github.com/capls/capls/schema"
)

// hosts are the platforms that can be run, by id.
var hosts = map[string]machine.NewHost{"akira": akira.New, "vyoma": vyoma.New, "weft": weft.New}

// Supports reports whether the apps of a format can be run.
func Supports(format *schema.Format) bool { return hosts[format.Platform] != nil }

// Run runs an app of a format that is supported. Its errors are those of [machine.Run].
func Run(ctx context.Context, app machine.App) (*machine.Report, error) {
	return machine.Run(ctx, app, hosts[app.Manifest.Format.Platform])
}
