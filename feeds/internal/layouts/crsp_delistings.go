package layouts

import (
	"github.com/recal/recal/feeds/internal/scan"
	"github.com/recal/recal/schemas"
)

// bankruptDelistings are the codes for insolvency, in CRSP's old and new formats.
var bankruptDelistings = map[string]bool{"574": true, "574.0": true, "BKPY": true}

// crspDelistings finds defaults. The old format has a delisting's code on its day alone. The new one repeats the reason
// on every day since the security's details last changed, which may be years, so another column must give the day.
type crspDelistings struct {
	reason, day, isLast *scan.Column
	// bankrupt has the entities whose reason has been seen, and is true once their default is added.
	bankrupt map[string]bool
}

func wantDelistings(s *scan.Sheet) *crspDelistings {
	return &crspDelistings{
		reason:   s.Want(scan.NewField("delisting", scan.Text, "dlstcd", "delreasontype")),
		day:      s.Want(scan.NewField("delisting_date", scan.Dates, "delistingdt", "securityenddt")),
		isLast:   s.Want(scan.NewField("delisting_flag", scan.Text, "dlydelflg")),
		bankrupt: map[string]bool{},
	}
}

func (d *crspDelistings) add(s *scan.Sheet, r *scan.Row, stamp schemas.Stamp) {
	added, seen := d.bankrupt[stamp.Entity]
	coded := bankruptDelistings[r.Text(d.reason)]
	if added || !seen && !coded {
		return
	}
	d.bankrupt[stamp.Entity] = false
	switch {
	case coded && !r.Blank(d.day):
		stamp.Date = r.Date(d.day)
	case d.reason.Key != "delreasontype" || r.Text(d.isLast) == "Y":
	default:
		if d.day == nil && d.isLast == nil {
			s.Assume("delistings for bankruptcy are left out, because the file has no SecurityEndDt or DlyDelFlg to date them")
		}
		return
	}
	d.bankrupt[stamp.Entity] = true
	s.Assume("a delisting for bankruptcy is taken for a default on that day")
	r.AddEvent(schemas.Event{Stamp: stamp, Type: schemas.Default})
}
