package layouts

import (
	"time"

	"github.com/recal/recal/feeds/internal/cell"
	"github.com/recal/recal/feeds/internal/scan"
	"github.com/recal/recal/schemas"
)

// thetaData is Theta Data's history of quotes. Its time of day counts milliseconds in New York.
var thetaData = listedLayout("thetadata", func(s *scan.Sheet) func() {
	needMark(s, "ms of day")
	t := newListedTable(s)
	clock, dated := s.Want(scan.NewField("ms_of_day", scan.Plain)), t.stamp
	t.stamp = func(r *scan.Row) schemas.Stamp {
		const closingBell = 16 * time.Hour
		stamp := dated(r)
		// An end-of-day report is stamped when it is made, and holds the quotes of the close.
		if millis := r.NonZero(clock); millis != nil && *millis > 0 && *millis < float64(closingBell.Milliseconds()) {
			stamp.Time = s.StampAt(cell.Moment{Date: stamp.Date, Clock: time.Duration(*millis) * time.Millisecond}).Time
		}
		return stamp
	}
	return t.bindInThousandths("Theta Data")
})
