package machine

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/tetratelabs/wazero"

	"github.com/capls/capls/analysis/internal/wasm"
)

// Most apps are done before the compiler would be, so each starts in the interpreter. One that
// outlasts interpreterSteps or the interpreter's stack is run again, compiled; as runs are
// deterministic, that changes only how long it takes. BenchmarkEngines has the figures.
const (
	interpreterSteps = 20_000_000
	maxCompiledCode  = 2 << 20 // more would use up the time limit in compiling
)

// A ScenarioError says why a host cannot act on a scenario.
type ScenarioError struct{ error }

// Run runs an app on a host. A module that cannot be loaded gives a report too, with Unrunnable set.
// The error is a [ScenarioError], or that of ctx.
func Run(ctx context.Context, app App, newHost NewHost) (*Report, error) {
	binary, err := wasm.MainModule(app.Binary)
	if err != nil {
		return unrunnable(app, err), nil
	}
	module, err := wasm.Parse(binary)
	if err != nil {
		return unrunnable(app, err), nil
	}
	if i := slices.IndexFunc(module.Imports, func(i wasm.Import) bool { return i.Kind != wasm.KindFunction }); i >= 0 {
		imported := module.Imports[i]
		return unrunnable(app, fmt.Errorf("not self-contained: it imports %s.%s, which is no function", imported.Module, imported.Name)), nil
	}
	limited, stop := context.WithTimeout(ctx, app.Timeout)
	defer stop()
	r := runner{app: app, newHost: newHost, module: module, binary: binary}
	report, err := r.attempt(limited, wazero.NewRuntimeConfigInterpreter(), true)
	if err == nil && r.outgrown {
		report, err = r.attempt(limited, wazero.NewRuntimeConfig(), false)
	}
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	return report, err
}

func unrunnable(app App, cause error) *Report {
	report := Refusal(app, "the module is "+cause.Error())
	report.Unrunnable = true
	return report
}

// Refusal is the report on an app that never started.
func Refusal(app App, reason string) *Report {
	report := newReport(app)
	report.Outcome, report.Reason = Refused, Shorten(reason, 600)
	return report
}

type runner struct {
	app      App
	newHost  NewHost
	module   *wasm.Module
	binary   []byte
	outgrown bool // the last attempt needs the compiler
}

func (r *runner) attempt(ctx context.Context, config wazero.RuntimeConfig, mayOutgrow bool) (*Report, error) {
	m := newMachine(ctx, r.app, r.module)
	host, err := r.newHost(m)
	if err != nil {
		return nil, ScenarioError{err}
	}
	metered, err := r.module.Meter(r.binary, m.HeapPages)
	if err != nil {
		return unrunnable(r.app, err), nil
	}
	engine := newEngine(ctx, config)
	defer engine.Close(context.Background())
	if err = m.load(engine, host, metered.Binary); err != nil && ctx.Err() == nil {
		cause, _, _ := strings.Cut(err.Error(), "\n")
		return unrunnable(r.app, errors.New("not one that the engine accepts: "+cause)), nil
	}

	var results []uint64
	if err == nil {
		mayOutgrow = mayOutgrow && metered.CodeSize <= maxCompiledCode
		if m.fuelLeft = m.budget; mayOutgrow {
			m.fuelLeft = min(m.budget, interpreterSteps)
		}
		m.fuel.Set(uint64(m.fuelLeft))
		err = catch(func() {
			entry := host.Start()
			m.call(wasm.StartExport)
			results = m.call(entry)
		})
		if r.outgrown = mayOutgrow && m.hasOutgrown(err); r.outgrown {
			return nil, nil
		}
	}
	m.end(err)
	host.Finish(results)
	m.closeReport()
	return m.Report, nil
}

// catch returns the error with which run panics.
func catch(run func()) (err error) {
	defer func() {
		if fault := recover(); fault != nil {
			if err, _ = fault.(error); err == nil {
				panic(fault)
			}
		}
	}()
	run()
	return nil
}

func (m *Machine) isOutOfFuel() bool { return int64(m.fuel.Get()) < 0 }

func (m *Machine) hasOutgrown(err error) bool {
	return err != nil && (m.isOutOfFuel() && m.budget > interpreterSteps || strings.HasPrefix(err.Error(), "wasm error: stack overflow"))
}

// end records how the run ended.
func (m *Machine) end(err error) {
	m.stopped = true
	end, isEnding := errors.AsType[*ending](err)
	switch {
	case isEnding:
	case err == nil:
		end = &ending{outcome: Exited}
	case m.ctx.Err() != nil:
		end = &ending{outcome: Budget, reason: fmt.Sprintf("the limit of %v of real time is reached", m.Timeout)}
		m.Note("real time ran out before the budget of work did, so another run may get further or less far")
	case m.isOutOfFuel():
		end = m.endInGuest()
	default:
		end = &ending{outcome: Trapped}
		if end.reason, m.Report.Callers = explain(err); m.stack.Get() > wasm.MaxStack {
			end.reason = "stack overflow"
		}
	}
	m.Report.Outcome, m.Report.Reason = end.outcome, end.reason
	if end.outcome == Exited {
		m.Report.ExitCode = &end.code
	}
}

// endInGuest ends a run whose budget ran out between calls. An app that has called nothing
// for most of the run is taken to hang, so what the platform does about that still happens.
func (m *Machine) endInGuest() *ending {
	silent := m.burnt()
	if m.now += time.Duration(silent); int64(silent) < m.budget/2 {
		return &ending{outcome: Budget, reason: budgetSpent}
	}
	if end, isEnding := errors.AsType[*ending](catch(func() { m.runTimers(Forever) })); isEnding && end.outcome == Trapped {
		return end
	}
	return &ending{outcome: Budget, reason: budgetSpent + ", in a loop that calls nothing"}
}
