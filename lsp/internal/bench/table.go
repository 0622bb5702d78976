//go:build linux

package main

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"
)

func printHead(title string, columns ...string) {
	fmt.Printf("\n### %s\n\n", title)
	printRow(columns...)
	fmt.Println("|" + strings.Repeat("---|", len(columns)))
}

func printRow(cells ...string) { fmt.Println("| " + strings.Join(cells, " | ") + " |") }

// figure rounds to three digits, and never uses an exponent.
func figure(value float64, unit string) string {
	decimals := min(max(2-int(math.Floor(math.Log10(value))), 0), 4)
	return strings.TrimSpace(fmt.Sprintf("%.*f %s", decimals, value, unit))
}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }

func milliseconds(d time.Duration) float64 { return d.Seconds() * 1000 }
