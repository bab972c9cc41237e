package portfolio

import (
	"context"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/recal/recal/feeds"
	"github.com/recal/recal/internal/risk"
)

const (
	pdWords     = `(?:pd|default[ _]prob(?:ability)?|prob(?:ability)?[ _](?:of[ _])?default)`
	periodWords = `(\d+(?:\.\d+)?)[ _-]?(y(?:ears?|rs?)?|m(?:o|onths?)?)`
)

var (
	period = regexp.MustCompile(`(?i)` + periodWords + `(?:[^a-z]|$)`)
	// datedPD matches a heading such as PD 5Y or 12-month PD (%).
	datedPD = regexp.MustCompile(`(?i)^(?:` + pdWords + `[\W_]*` + periodWords + `|` + periodWords + `[\W_]*` + pdWords + `)[\W_]*(?:bps?|pct)?\W*$`)
)

// openForHorizon opens the portfolio. Of the columns of default probabilities that state a horizon, it takes only that
// of the analysis.
func openForHorizon(ctx context.Context, book *risk.Book, s *Settings) (*file, error) {
	if err := s.checkHorizon(s.Read.Columns["pd"]); err != nil {
		return nil, err
	}
	f, err := openFile(ctx, book, s.File, columns, loadingHeading, sectorHeading, datedPD)
	if err != nil || f.has("pd") {
		return f, err
	}
	dated := f.headed(datedPD)
	if len(dated) == 0 {
		return f, nil
	}
	heading := dated[max(slices.IndexFunc(dated, func(heading string) bool { return s.checkHorizon(heading) == nil }), 0)]
	if err := s.checkHorizon(heading); err != nil {
		return nil, err
	}
	own := slices.Clone(columns)
	own[slices.IndexFunc(own, func(c feeds.Column) bool { return c.Name == "pd" })].Headings = []string{heading}
	return openFile(ctx, book, s.File, own, loadingHeading, sectorHeading, datedPD)
}

// checkHorizon refuses a heading that states another.
func (s *Settings) checkHorizon(heading string) error {
	const rounding = 1e-3
	stated := period.FindStringSubmatch(heading)
	if stated == nil {
		return nil
	}
	years, _ := strconv.ParseFloat(stated[1], 64) // The pattern admits only numbers.
	if strings.EqualFold(stated[2][:1], "m") {
		years /= 12
	}
	if math.Abs(years-s.Horizon) > rounding {
		return fmt.Errorf("%s: the column %q is for default within %.4gy, and the horizon is %gy; give --horizon %.4g, "+
			"or leave the column out with read.ignore", s.File, heading, years, s.Horizon, years)
	}
	return nil
}
