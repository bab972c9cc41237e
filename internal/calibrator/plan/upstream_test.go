package plan

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/recal/recal/schemas"
)

func TestADependentJobGetsOneSeriesOfItsUpstream(t *testing.T) {
	asOf := time.Date(2024, time.March, 1, 0, 0, 0, 0, time.UTC)
	for _, c := range []struct{ stored, job, want string }{
		{"A/senior A/sub B/senior", "A/sub", "A/sub"},
		{"A/senior A/sub B/senior", "A/", "A/senior"},
		{"A/senior A/sub B/senior", "C/senior", ""},
		{"INDEX/s1 INDEX/s2", "C/senior", "INDEX/s1"},
	} {
		var results []schemas.Result
		for id := range strings.FieldsSeq(c.stored) {
			run := schemas.Run{RunID: id, AsOf: asOf, Status: schemas.OK}
			run.Entity, run.Curve, _ = strings.Cut(id, "/")
			results = append(results, schemas.Result{Fit: schemas.Fit{Run: run}})
		}
		job := schemas.Job{AsOf: []time.Time{asOf}}
		job.Entity, job.Curve, _ = strings.Cut(c.job, "/")
		var got []string
		for _, r := range Upstream(results, &job) {
			got = append(got, r.RunID)
		}
		if !slices.Equal(got, strings.Fields(c.want)) {
			t.Errorf("of %s, %s got %v, want %q", c.stored, c.job, got, c.want)
		}
	}
}
