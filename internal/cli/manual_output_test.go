package cli_test

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// searchTolerance is the share by which a figure may differ on another processor, where a search takes other steps.
const searchTolerance = 0.005

var (
	// unrepeatable matches timings, run IDs and the size of a report.
	unrepeatable = regexp.MustCompile(`in [\d.e+-]+ m?s\b|\b[0-9a-f]{32}\b|\([\d.]+ [kM]B\)`)
	figure       = regexp.MustCompile(`^(±?)(-?\d+(?:,\d{3})*(?:\.(\d+))?)([%,]*)$`)
)

// compareOutput fails unless each line shown is part of a line printed, in the same order. So a page may abridge.
func compareOutput(shown []string, printed string) error {
	rest := strings.Split(printed, "\n")
	for _, line := range shown {
		if line == "" || line == "..." {
			continue
		}
		at := slices.IndexFunc(rest, func(candidate string) bool { return holds(wordsOf(candidate), wordsOf(line)) })
		if at < 0 {
			return fmt.Errorf("the page shows\n%s\nand the command prints\n%s", line, printed)
		}
		rest = rest[at+1:]
	}
	return nil
}

func wordsOf(line string) []string { return strings.Fields(unrepeatable.ReplaceAllString(line, "*")) }

func holds(printed, shown []string) bool {
	for start := range len(printed) - len(shown) + 1 {
		if slices.EqualFunc(shown, printed[start:start+len(shown)], alike) {
			return true
		}
	}
	return false
}

// alike lets figures, and no other words, differ by the tolerance or by one in the last decimal shown.
func alike(shown, printed string) bool {
	a, b := figure.FindStringSubmatch(shown), figure.FindStringSubmatch(printed)
	if a == nil || b == nil || a[1] != b[1] || a[4] != b[4] {
		return shown == printed
	}
	x, _ := strconv.ParseFloat(strings.ReplaceAll(a[2], ",", ""), 64) // The pattern admits only numbers.
	y, _ := strconv.ParseFloat(strings.ReplaceAll(b[2], ",", ""), 64)
	decimals, gap := len(a[3]), math.Abs(x-y)
	return gap <= searchTolerance*math.Abs(x) || decimals > 0 && gap < 1.5*math.Pow10(-decimals)
}

func TestShownOutputMayDifferOnlyInLastDigitsAndTimings(t *testing.T) {
	const printed = "DB  2014-06-26  ok, 8 quotes, auto in 12.5 ms\n  kappa 2.006 ±0.04  PD 12.91%\n"
	for shown, want := range map[string]bool{
		"ok, 8 quotes, auto in 3 ms": true, "kappa 2.004 ±0.05": true, "DB\n...\nPD 12.92%": true,
		"suspect, 8 quotes,": false, "ok, 9 quotes,": false, "DB 2014-06-27": false,
		"kappa 2.106": false, "PD 12.91": false, "PD 12.91%\nDB": false,
	} {
		if err := compareOutput(strings.Split(shown, "\n"), printed); (err == nil) != want {
			t.Errorf("%q: got %v", shown, err)
		}
	}
}
