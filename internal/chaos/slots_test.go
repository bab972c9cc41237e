//go:build unix

package chaos

import (
	"maps"
	"slices"
	"strconv"
	"testing"
	"time"
)

// Slots follow the clock, so no other run has the same rows. Each must have one, and the reader checks for no more.
func TestEverySlotHasItsRowAfterKillsOfTheScheduler(t *testing.T) {
	scenario(t)
	s := newSharedSite(t)
	s.extraCalibration = `  - {name: tick, model: slow, rate: 0.04, schedule: "@every 1s", entities: [` + pushedPrefix + `0]}`
	scheduler := s.startAll("calibrator", "publisher", "ingest")[0]
	s.push(0)
	slots := map[int64]bool{}
	awaitSlotsUntil := func(end int64) {
		eventually(t, "a row for each slot", func() bool {
			for _, r := range s.tables()["fits"] {
				if r["calibration"] == "tick" {
					slots[time.UnixMicro(must(strconv.ParseInt(r["as_of"], 10, 64))).Unix()] = true
				}
			}
			seconds := slices.Sorted(maps.Keys(slots))
			return slots[end] && int(end-seconds[0]) == slices.Index(seconds, end)
		})
	}
	scheduler.awaitLog("this replica is scheduling")
	awaitSlotsUntil(time.Now().Unix() + 2)
	for range 2 {
		scheduler.kill()
		killed := time.Now().Unix()
		scheduler = s.start("calibrator")
		awaitSlotsUntil(killed + 1) // The next kill falls among the slots that are being made up for.
	}
	awaitSlotsUntil(time.Now().Unix() + 1)
}
