//go:build linux

package main

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"time"
)

// batch times `capls check` over trees of generated apps, of all platforms in turn.
func (b *bench) batch() error {
	platforms := []string{"akira", "azuresphere", "kaios", "vyoma", "weft"}
	printHead("`capls check` on a tree of apps", "Apps", "Time", "Per app", "Cores busy", "Peak memory")
	for _, count := range []int{200, 2000} {
		tree := filepath.Join(b.scratch, fmt.Sprint("tree", count))
		for i := range count {
			if _, _, err := (app{platform: platforms[i%len(platforms)], number: i}).write(tree); err != nil {
				return err
			}
		}
		var times, cores, peaks []float64
		for range 3 {
			check := exec.Command(b.capls, "check", tree)
			start := time.Now()
			output, err := check.Output()
			elapsed := time.Since(start)
			state := check.ProcessState
			if unused := bytes.Count(output, []byte("[unused-capability]")); err != nil || unused != count {
				return fmt.Errorf("%d unused grants found in %d apps (%v):\n%.2000s", unused, count, state, output)
			}
			times = append(times, milliseconds(elapsed))
			cores = append(cores, float64(state.UserTime()+state.SystemTime())/float64(elapsed))
			peaks = append(peaks, float64(state.SysUsage().(*syscall.Rusage).Maxrss)/1024)
		}
		printRow(fmt.Sprint(count), figure(median(times), "ms"), figure(median(times)/float64(count), "ms"), figure(median(cores), ""), figure(median(peaks), "MiB"))
		if err := os.RemoveAll(tree); err != nil {
			return err
		}
	}
	return nil
}
