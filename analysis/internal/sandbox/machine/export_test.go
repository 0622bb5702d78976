package machine

import (
	"context"

	"github.com/tetratelabs/wazero"
)

// RunOn is Run on one engine alone.
func RunOn(config wazero.RuntimeConfig) func(context.Context, App, NewHost) (*Report, error) {
	return func(ctx context.Context, app App, newHost NewHost) (*Report, error) {
		r, err := newRunner(app, newHost)
		if err != nil {
			return nil, err
		}
		return r.attempt(ctx, config, false)
	}
}
