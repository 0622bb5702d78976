package lsp

import (
	"fmt"
	"os"
	"sync"
	"testing"

	"github.com/capls/capls/lsp/internal/driver"
)

// Under `go test -race` the binary has the detector too, and any report of it fails the test.
func TestConcurrentEditsChangesAndRuns(t *testing.T) {
	for name, capabilities := range map[string]object{"pushed": modern(), "pulled": pulling()} {
		t.Run(name, func(t *testing.T) {
			e := launch(t)
			e.initialize(object{"capabilities": capabilities, "workspaceFolders": e.folders("akira", "azuresphere")})
			manifest, source, header := e.open(logger), e.open("akira/logger/main.c"), e.read("akira/akira_api.h")
			var workers sync.WaitGroup
			repeat := func(times int, step func(i int)) {
				workers.Go(func() {
					for i := range times {
						step(i)
					}
				})
			}
			answered := func(call *driver.Call, mayCancel bool) {
				if reply, err := call.Wait(); err != nil && (reply == nil || !mayCancel || reply.Error.Code != requestCancelled) {
					t.Errorf("%s: %v", call.Method, err)
				}
			}
			questions := []string{"hover", "completion", "codeLens", "codeAction", "references", "inlayHint", "diagnostic", "documentSymbol"}
			repeat(160, func(i int) {
				manifest.change(`"hw.*"`, ` "hw.*"`)
				params := manifest.at("sensor.read")
				params["range"], params["context"] = driver.Range{End: driver.Position{Line: 9}}, object{"diagnostics": []any{}}
				call := e.Send("textDocument/"+questions[i%len(questions)], params)
				if i%3 == 0 {
					e.Notify("$/cancelRequest", object{"id": call.ID})
				}
				answered(call, i%3 == 0)
			})
			repeat(80, func(int) {
				source.change("int main", " int main")
				answered(e.Send("textDocument/diagnostic", source.whole()), false)
			})
			repeat(40, func(i int) {
				if err := os.WriteFile(e.path("akira/akira_api.h"), fmt.Append(nil, header, "//", i), 0o644); err != nil {
					t.Error(err)
				}
				e.Notify("workspace/didChangeWatchedFiles", object{"changes": []object{{"uri": e.uri("akira/akira_api.h"), "type": 2}}})
				e.Notify("workspace/didChangeConfiguration", object{"settings": object{"capls": object{"codeLens": i%2 == 0}}})
				other := e.open(doorbell)
				answered(e.Send("textDocument/hover", other.at("Gpio")), false)
				other.close()
			})
			for _, app := range []string{logger, thermometer} {
				repeat(4, func(int) { answered(e.Send(execute, command("capls.run", e.uri(app))), false) })
			}
			workers.Wait()

			want := []string{
				`broad-capability "storage.*"`, `broad-capability "gpio.*"`, `broad-capability "hw.*"`,
				`unused-capability "rf.transceive"`, `unused-capability "network.*"`,
			}
			if name == "pushed" {
				manifest.shows(want...)
			} else {
				e.eventually(func() string { return manifest.differences(manifest.pull("").Items, want) })
			}
		})
	}
}
