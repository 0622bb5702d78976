//go:build linux

package main

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"
)

// run times `capls run` on example apps, from the start of the process to the end of its report.
func (b *bench) run() error {
	root, err := exec.Command("go", "list", "-m", "-f", "{{.Dir}}").Output()
	if err != nil {
		return fmt.Errorf("finding the checkout: %w", err)
	}
	printHead("`capls run`", "Example", "Module", "Time to the report")
	for _, name := range []string{"akira/thermometer/thermometer.wasm", "vyoma/tasks/tasks.wasm", "weft/org.example.weather/app.wasm"} {
		path := filepath.Join(strings.TrimSpace(string(root)), "testdata", "examples", name)
		module, err := os.Stat(path)
		if err != nil {
			return err
		}
		var times []float64
		for range 15 {
			start := time.Now()
			output, err := exec.Command(b.capls, "run", "--format", "json", filepath.Dir(path)).Output()
			times = append(times, milliseconds(time.Since(start)))
			if err != nil {
				return fmt.Errorf("running %s: %w", name, err)
			}
			if !bytes.Contains(output, []byte(`"outcome"`)) {
				return fmt.Errorf("%s gave no report:\n%.2000s", name, output)
			}
		}
		printRow("`"+filepath.Dir(name)+"`", figure(float64(module.Size())/1000, "KB"), figure(median(times), "ms"))
	}
	return nil
}
