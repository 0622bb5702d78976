package lsp

import (
	"context"
	"io"
	"strings"
	"testing"

	"github.com/capls/capls/lsp/internal/driver"
	"github.com/capls/capls/lsp/internal/wire"
)

// The protocol's error codes.
const (
	parseError       = -32700
	invalidRequest   = -32600
	methodNotFound   = -32601
	badParams        = -32602
	internalError    = -32603
	notInitialized   = -32002
	requestCancelled = -32800
	requestFailed    = -32803
)

// works checks that the server still follows a document and answers.
func (e *editor) works() {
	e.t.Helper()
	manifest := e.open(thermometer)
	manifest.change(`"version"`, `"verison"`)
	manifest.shows(`unknown-key "verison"`)
	contains(e.t, manifest.hover("sensor.read").Value, "sensor_read")
}

func TestPhases(t *testing.T) {
	e := launch(t)
	early := e.open(logger)
	e.fails(e.Send("textDocument/hover", early.At(0)), notInitialized)
	e.fails(e.Send("shutdown", nil), notInitialized)
	e.fails(e.Send("initialize", []int{}), badParams)
	e.initialize(object{"capabilities": object{}})
	e.fails(e.Send("initialize", object{}), invalidRequest)
	e.works()
	equal(t, e.published(early.URI), nil)

	equal(t, string(e.raw("shutdown", nil)), "null")
	e.fails(e.Send("textDocument/hover", early.At(0)), invalidRequest)
	e.Notify("exit", nil)
	equal(t, e.exitStatus(), 0)
}

func TestExitStatus(t *testing.T) {
	for name, leave := range map[string]func(*editor){
		"exit before initialize": func(e *editor) { e.Notify("exit", nil) },
		"exit without shutdown":  func(e *editor) { e.initialize(object{}); e.Notify("exit", nil) },
		"the input ends":         func(e *editor) { e.initialize(object{}); e.open(logger); e.CloseInput() },
		"it ends in a message":   func(e *editor) { e.Write([]byte("Content-Length: 9\r\n\r\n{")); e.CloseInput() },
	} {
		t.Run(name, func(t *testing.T) {
			e := launch(t)
			leave(e)
			equal(t, e.exitStatus(), 1)
		})
	}
}

func TestOddInitialization(t *testing.T) {
	for name, value := range map[string]any{
		"null": nil, "an object": object{}, "a list": []any{}, "a string": "x",
		"unknown and mistyped keys": object{"colour": 1, "findings": []any{}, "platform": 7, "textDocument": []any{}, "general": object{"positionEncodings": 3}},
	} {
		t.Run(name, func(t *testing.T) {
			e := launch(t)
			e.initialize(object{"initializationOptions": value, "capabilities": value, "workspaceFolders": value, "rootUri": value})
			e.works()
		})
	}
}

func TestMalformedMessages(t *testing.T) {
	for name, test := range map[string]struct {
		input []byte
		id    string
		code  int
	}{
		"not JSON":           {driver.FrameText(`{"jsonrpc":`), "null", parseError},
		"empty":              {driver.FrameText(``), "null", parseError},
		"nested endlessly":   {driver.FrameText(strings.Repeat("[", 1<<20)), "null", parseError},
		"no length":          {[]byte("Content-Type: x\r\n\r\n"), "null", parseError},
		"a negative length":  {[]byte("Content-Length: -5\r\n\r\n"), "null", parseError},
		"too short a length": {[]byte("Content-Length: 5\r\n\r\n" + `{"jsonrpc":"2.0"}`), "null", parseError},
		"a number":           {driver.FrameText(`7`), "null", invalidRequest},
		"a batch":            {driver.FrameText(`[{"jsonrpc":"2.0","method":"exit"}]`), "null", invalidRequest},
		"another version":    {driver.FrameText(`{"jsonrpc":"1.0","id":"a","method":"shutdown"}`), `"a"`, invalidRequest},
		"a numeric method":   {driver.FrameText(`{"jsonrpc":"2.0","id":900,"method":4}`), "900", invalidRequest},
		"an unknown method":  {driver.Frame(object{"id": "b", "method": "$/nothing"}), `"b"`, methodNotFound},
		"no parameters":      {driver.Frame(object{"id": 900, "method": "textDocument/hover"}), "900", badParams},
		"wrong parameters":   {driver.Frame(object{"id": 900, "method": "textDocument/hover", "params": object{"position": "x"}}), "900", badParams},
	} {
		t.Run(name, func(t *testing.T) {
			e := start(t, object{})
			e.Write(test.input)
			reply := e.await("", "")
			equal(t, string(reply.ID), test.id)
			equal(t, reply.Error.Code, test.code)
			e.works()
		})
	}
}

func TestUnusableNotificationsAreDropped(t *testing.T) {
	e := start(t, object{})
	e.locked(func() { e.faulty = true })
	e.Notify("$/setTrace", object{"value": "off"})
	e.Notify("$/cancelRequest", object{"id": 12345})
	e.Write(driver.Frame(object{"id": 12345, "result": nil}))
	unopened := driver.Buffer{URI: e.uri(logger)}
	e.Notify("textDocument/didChange", unopened.Replace(0, 0, "x", true))
	e.Notify("textDocument/didOpen", object{"textDocument": 3})
	e.await("window/logMessage", "textDocument/didOpen was ignored")
	e.works()
	equal(t, len(e.all("")), 0)
}

func TestMessageLimit(t *testing.T) {
	e := start(t, object{})
	manifest := e.open(logger)
	e.lists(manifest.URI, "broad-capability", "unused-capability")
	huge := strings.Repeat(" ", wire.MaxMessage)

	contains(t, e.fails(e.Send("workspace/executeCommand", command(huge)), invalidRequest), "32 MiB")

	// Without the edit the text is not known, so no finding or fix may rest on it.
	manifest.change("{", "{"+huge)
	e.await("window/showMessage", "is not followed")
	e.lists(manifest.URI)

	// A message within the limit reaches the engine, which has a limit of its own.
	e.lists(e.openText(e.uri("big/vyoma.toml"), huge[1000:]).URI, "limit")
	e.works()
}

// No input is known to cause a panic, so this test alone serves from within the process.
func TestAPanicCostsOneMessage(t *testing.T) {
	e := newEditor(t)
	e.faulty = true
	s := newServer("test")
	s.methods["inline"] = onRequest(func(*server, *request, *noParams) (any, error) { panic("one") })
	s.methods["detached"] = onRequest(func(_ *server, r *request, _ *noParams) (any, error) { r.detach(); panic("two") })
	s.methods["updating"] = onNotification(func(s *server, _ *noParams) { s.update(func(*view) { panic("three") }) })
	in, toServer := io.Pipe()
	fromServer, out := io.Pipe()
	e.Client = driver.Connect(toServer, fromServer, e.listen)
	defer e.CloseInput()
	go s.serve(context.Background(), in, out)

	e.initialize(object{})
	contains(t, e.fails(e.Send("inline", nil), internalError), "one")
	contains(t, e.fails(e.Send("detached", nil), internalError), "two")
	e.Notify("updating", nil)
	contains(t, e.await("window/logMessage", "three").Params, "protocol_test.go")
	e.works()
}
