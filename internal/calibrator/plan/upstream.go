package plan

import (
	"slices"

	"github.com/recal/recal/schemas"
)

// Upstream picks what a job needs from the results of the calibration that it depends on, which are in order of
// entity and time. It takes those of the job's own entity, or else those of the only entity, such as an index.
func Upstream(results []schemas.Result, job *schemas.Job) []schemas.Result {
	results = slices.DeleteFunc(slices.Clone(results), func(r schemas.Result) bool {
		return r.Status == schemas.Failed || r.AsOf.After(job.AsOf[len(job.AsOf)-1])
	})
	other := func(r schemas.Result) bool { return r.Entity != job.Entity }
	if own := slices.DeleteFunc(slices.Clone(results), other); len(own) > 0 {
		results = own
	} else if len(results) > 0 && results[0].Entity != results[len(results)-1].Entity {
		return nil
	}
	for len(results) > 1 && !results[1].AsOf.After(job.AsOf[0]) {
		results = results[1:]
	}
	return results
}
