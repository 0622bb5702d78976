package spelling

import (
	"strings"
	"testing"
)

func TestNearest(t *testing.T) {
	known := strings.Fields("capabilities autostart rtc.read fs.read storage.read storage.* timer uart wifi.inject")
	for typed, want := range map[string]string{
		"capabilites":  "capabilities",
		"Capabilities": "capabilities",
		"timre":        "timer",
		"storage_read": "storage.read",
		"storge.*":     "storage.*",
		"storage":      "", // a wildcard grants more than was written
		"adc.read":     "", // short parts must match
		"auto_restart": "",
		"part":         "uart",
	} {
		if got := strings.Join(Nearest(typed, known), " "); got != want {
			t.Errorf("%q is taken for %q, not %q", typed, got, want)
		}
	}
}
