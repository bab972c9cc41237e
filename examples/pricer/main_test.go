package main

import (
	"context"
	"strings"
	"testing"

	"github.com/recal/recal/internal/fit/fittest"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/lake"
	"github.com/recal/recal/schemas"
)

// lastWords stops the pricer at its first line.
type lastWords struct {
	strings.Builder
	stop func()
}

func (w *lastWords) Write(line []byte) (int, error) {
	w.stop()
	return w.Builder.Write(line)
}

func TestThePricerQuotesEachSeries(t *testing.T) {
	out := t.TempDir()
	tables, err := lake.Open(out)
	if err == nil {
		_, err = tables.WriteResults(t.Context(), []schemas.Result{
			fittest.Hazard(t, "A", 0, schemas.OK), fittest.Hazard(t, "A", 1, schemas.Failed),
			fittest.New(t, "A", "heston", target.Options, fittest.Monday).Fit(t),
		})
	}
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	printed := &lastWords{stop: stop}
	if err == nil {
		err = run(ctx, printed, out, "A")
	}
	for _, want := range []string{"the five-year CDS is at", "the last attempt failed", "the six-month call"} {
		if err != nil || !strings.Contains(printed.String(), want) {
			t.Errorf("%q is missing from %q: %v", want, printed, err)
		}
	}
}
