package validate

import (
	"cmp"
	"context"
	"crypto/sha256"
	"fmt"
	"slices"

	"github.com/recal/recal/internal/fit"
	"github.com/recal/recal/schemas"
)

// Comparison is the fits of several calibrations to one market of one entity.
type Comparison struct {
	Entity   string `json:"entity"`
	Curve    string `json:"curve"`
	FittedTo string `json:"fitted_to"`
	// Ranked says that the entries that have a BIC come first, the best at the top. They are not if their data differ.
	Ranked  bool     `json:"ranked"`
	Entries []Entry  `json:"entries"`
	Notes   []string `json:"notes,omitempty"`
}

// Entry is one fit of a comparison.
type Entry struct {
	schemas.Run
	Observations  int64         `json:"observations"`
	Free          int           `json:"free_parameters"`
	RMSE          *float64      `json:"rmse,omitempty"`
	RMSEUnit      *schemas.Unit `json:"rmse_unit,omitempty"`
	LogLikelihood *float64      `json:"log_likelihood,omitempty"`
	AIC           *float64      `json:"aic,omitempty"`
	BIC           *float64      `json:"bic,omitempty"`
	// BICGap is the excess over the best BIC, in a comparison that is ranked.
	BICGap  *float64 `json:"bic_gap,omitempty"`
	HeldOut *HeldOut `json:"held_out,omitempty"`

	fittedTo string
	// basis is the same for fits whose likelihoods are of the same data.
	basis string
	// gap says why the fit has no held-out figure.
	gap error
}

// NewEntry takes a result with its residuals.
func NewEntry(r *schemas.Result) Entry {
	return Entry{
		Run: r.Run, Observations: r.Observations, Free: fit.CountEstimated(r.Parameters), RMSE: r.RMSE, RMSEUnit: r.RMSEUnit,
		LogLikelihood: r.LogLikelihood, AIC: r.AIC, BIC: r.BIC, fittedTo: r.FittedTo, basis: basisOf(r),
	}
}

// basisOf hashes the quotes and their weights, or for a fit to a history its inputs and how many of them it kept.
func basisOf(r *schemas.Result) string {
	if len(r.Residuals) == 0 {
		return fmt.Sprint(r.InputsHash, r.Observations)
	}
	hash := sha256.New()
	for i := range r.Residuals {
		q := &r.Residuals[i]
		fmt.Fprintf(hash, "%s %q %.9g %.9g\n", firmOf(r, q.Member), q.QuoteID, q.MarketValue, q.Weight)
	}
	return fmt.Sprintf("%s %x", r.Date, hash.Sum(nil))
}

// Compare sets results side by side, each with its error on data held out of so many folds, or on none if that is 0.
// The results need their residuals and lineage.
func (v Validator) Compare(ctx context.Context, results []schemas.Result, folds int) ([]Comparison, error) {
	entries := make([]Entry, len(results))
	for i := range results {
		r, entry := &results[i], &entries[i]
		if *entry = NewEntry(r); folds > 0 && r.Status != schemas.Failed {
			entry.HeldOut, entry.gap = v.holdOut(ctx, r, folds)
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	return SideBySide(entries), nil
}

// SideBySide gathers entries by entity and market.
func SideBySide(entries []Entry) (comparisons []Comparison) {
	byMarket := func(a, b Entry) int {
		return cmp.Or(cmp.Compare(a.Entity, b.Entity), cmp.Compare(a.fittedTo, b.fittedTo), cmp.Compare(a.Curve, b.Curve))
	}
	entries = slices.SortedFunc(slices.Values(entries), func(a, b Entry) int { return cmp.Or(byMarket(a, b), cmp.Compare(a.Calibration, b.Calibration)) })
	for i, e := range entries {
		if i == 0 || byMarket(entries[i-1], e) != 0 {
			comparisons = append(comparisons, Comparison{Entity: e.Entity, Curve: e.Curve, FittedTo: e.fittedTo})
		}
		c := &comparisons[len(comparisons)-1]
		if c.Entries = append(c.Entries, e); e.gap != nil {
			c.Notes = append(c.Notes, fmt.Sprintf("%s has no held-out figure: %v", e.Calibration, e.gap))
		}
	}
	for i := range comparisons {
		comparisons[i].rank()
	}
	return comparisons
}

func (c *Comparison) rank() {
	var rated, unrated []Entry
	for _, e := range c.Entries {
		if e.BIC != nil {
			rated = append(rated, e)
		} else {
			unrated = append(unrated, e)
		}
	}
	if len(rated) < 2 {
		return
	}
	if i := slices.IndexFunc(rated, func(e Entry) bool { return e.basis != rated[0].basis }); i >= 0 {
		c.Notes = append(c.Notes, fmt.Sprintf("not ranked: %s and %s differ in their data or its weights, so their figures do not compare",
			rated[0].Calibration, rated[i].Calibration))
		return
	}
	slices.SortStableFunc(rated, func(a, b Entry) int { return cmp.Compare(*a.BIC, *b.BIC) })
	for i := range rated {
		rated[i].BICGap = new(*rated[i].BIC - *rated[0].BIC)
	}
	c.Ranked, c.Entries = true, slices.Concat(rated, unrated)
}
