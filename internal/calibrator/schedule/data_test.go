package schedule

import (
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/recal/recal/internal/calibrator/plan"
	"github.com/recal/recal/internal/fit"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/models"
	"github.com/recal/recal/models/process"
	"github.com/recal/recal/schemas"
)

func TestNewDataIsFittedAtItsOwnTimeForItsEntityAlone(t *testing.T) {
	t.Parallel()
	r := newRig(t, hazard())
	r.startWorkers(2)
	p := r.startScheduler()
	r.dropCurve("A", noon.Add(-time.Hour), 100)
	r.dropCurve("B", noon.Add(-2*time.Hour), 100)
	r.await(2)
	r.dropCurve("A", noon, 110)
	r.await(3)
	r.dropCurve("A", at("2019-03-04T10:00:00Z"), 90)
	r.await(5) // The old year is also within reach of the current fit.
	r.dropCurve("A", noon, 150)
	before := r.await(6)
	if latest := must(r.bus.Latest(t.Context(), schemas.LatestKey("A", "", "hazard"))); latest.OK.RunID != before[5].RunID || before[5].RunID == before[2].RunID {
		t.Error("the correction is not the latest value")
	}
	p.stop()
	r.dropCurve("C", noon, 100)
	r.dropCurve("A", at("2018-03-05T10:00:00Z"), 90)
	r.startScheduler()
	r.expect(append(describe(before), "C 14T12:00:00 ok", "A 05T10:00:00 ok", "A 14T12:00:00 ok")...)
	if !slices.Contains(describe(before), "A 04T10:00:00 ok") {
		t.Errorf("the old file has no fit among %v", describe(before))
	}
}

func TestAPushedCurveIsFittedAsOfItsArrival(t *testing.T) {
	t.Parallel()
	r := newRig(t, hazard())
	r.startWorkers(1)
	r.startScheduler()
	set := firm("A", noon).CDS()
	for i := range set.CDS {
		set.CDS[i].Time, set.CDS[i].Received = new(noon.Add(-time.Second)), &noon
	}
	r.shelve(schemas.KindCDS, &set)
	r.expect("A 14T12:00:00 ok")
}

func TestPushesThatOutrunTheFitsAreCoalesced(t *testing.T) {
	t.Parallel()
	r := newRig(t, newCalibration("heston", target.Options, plan.Timing{}))
	r.startScheduler()
	f := firm("A", noon)
	for range 5 {
		f.Heston[0] *= 1.01
		r.pushChain(f)
		r.advance(time.Second)
	}
	r.startWorkers(1)
	results := r.await(2)
	if first, last := results[0], results[1]; !first.AsOf.Equal(noon) || last.AsOf.Second() != 4 || last.Status != schemas.OK {
		t.Errorf("got %v", describe(results))
	}
}

func TestAFitStartsWarmAndFallsBackWhenItDegrades(t *testing.T) {
	t.Parallel()
	r := newRig(t, newCalibration("heston", target.Options, plan.Timing{}))
	r.startWorkers(1)
	r.startScheduler()
	f := firm("A", noon)
	r.pushChain(f)
	r.await(1)
	r.advance(time.Second)
	r.pushChain(f)
	r.await(2)
	r.advance(time.Second)
	chain := must(f.Chain(9))
	f.Heston[0] *= 1.04 // One expiry at another level is more than the model can follow.
	copy(chain.Options[18:36], must(f.Chain(9)).Options[18:36])
	r.push(chain)
	r.expect("A 14T12:00:00 ok", "A 14T12:00:01 ok warm_start", "A 14T12:00:02 ok restarted_cold")
	if results := r.await(3); *results[1].PriorRunID != results[0].RunID || results[1].Evaluations >= results[0].Evaluations {
		t.Errorf("the warm fit took %d evaluations from %s, and the cold one %d", results[1].Evaluations, *results[1].PriorRunID, results[0].Evaluations)
	}
}

// follower is Heston's model with the variance of another fit.
type follower struct{ process.Heston }

func (f follower) Spec() models.Spec {
	spec := f.Heston.Spec()
	spec.Name = "follower"
	return spec
}

func (follower) Inherit(_ string, parameters map[string]float64) (map[string]float64, error) {
	return map[string]float64{"v0": parameters["v0"]}, nil
}

func TestADependentFitGetsItsUpstreamsResultOfTheSameSlot(t *testing.T) {
	t.Parallel()
	hourly := plan.Timing{Schedule: []string{"@every 1h"}}
	index, stock := newCalibration("heston", target.Options, hourly), newCalibration("follower", target.Options, hourly)
	index.Entities, stock.Entities, stock.Settings.DependsOn = []string{"Index"}, []string{"A"}, "heston"
	r := newRig(t, index, stock)
	r.models = append(fit.Catalogue{{Model: follower{}, Home: target.Options}}, fit.Models...)
	r.pushChain(firm("A", noon))
	r.startWorkers(2)
	p := r.startScheduler()
	f := firm("Index", noon)
	for hour := range 4 { // The service is down for the last three.
		r.clock.add(time.Minute)
		f.Heston[0] *= 1.02
		r.pushChain(f)
		if r.clock.add(59 * time.Minute); hour == 0 {
			r.await(2)
			p.stop()
		}
	}
	r.startScheduler()
	variances := map[string]map[int]float64{"Index": {}, "A": {}}
	for _, result := range r.await(8) {
		for _, parameter := range result.Parameters {
			if parameter.Name == "v0" {
				variances[result.Entity][result.AsOf.Hour()] = parameter.Value
			}
		}
	}
	if distinct := slices.Compact(slices.Sorted(maps.Values(variances["A"]))); len(distinct) != 4 || !maps.Equal(variances["Index"], variances["A"]) {
		t.Errorf("got %v", variances)
	}
}

func TestAFailedUpstreamDoesNotHoldItsFollowersBack(t *testing.T) {
	t.Parallel()
	index, stock := newCalibration("heston", target.Options, plan.Timing{}), newCalibration("follower", target.Options, plan.Timing{})
	index.Entities, index.Schedule = []string{"Index"}, []string{"@every 1h"}
	stock.Entities, stock.Schedule, stock.Settings.DependsOn = []string{"A"}, index.Schedule, "heston"
	r := newRig(t, index, stock)
	r.models = append(fit.Catalogue{{Model: follower{}, Home: target.Options}}, fit.Models...)
	r.pushChain(firm("A", noon))
	r.startWorkers(2)
	r.startScheduler()
	r.advance(time.Hour)
	if results := r.await(2); results[0].Entity != "Index" || !slices.Contains(results[1].Flags, "dependency_missing") {
		t.Errorf("got %v, the last with %v", describe(results), results[1].Flags)
	}
}

func TestRequestsOverHTTP(t *testing.T) {
	t.Parallel()
	r := newRig(t, hazard("@every 24h"))
	r.dropCurve("A", noon.Add(-time.Hour), 100)
	r.dropCurve("B", noon.Add(-time.Hour), 100)
	leader, mux := r.startScheduler(), http.NewServeMux()
	r.startScheduler().Routes(mux)
	for _, c := range []struct {
		name, body string
		status     int
		want       string
	}{
		{"hazard", ``, 202, `"queued":2`},
		{"hazard", `{"entities": ["a"], "as_of": "2025-05-14"}`, 202, `"queued":1`},
		{"hazard", `{"as_of": "2025-05-15"}`, 400, "in the future"},
		{"hazard", `{"entity": "A"}`, 400, "unknown field"},
		{"hazard", `{"entities": ["A", "Z"]}`, 404, "not among those fitted"},
		{"heston", ``, 404, "the service has hazard"},
	} {
		answer := httptest.NewRecorder()
		mux.ServeHTTP(answer, httptest.NewRequest(http.MethodPost, "/v1/calibrations/"+c.name+"/run", strings.NewReader(c.body)))
		if text := string(must(io.ReadAll(answer.Body))); answer.Code != c.status || !strings.Contains(text, c.want) {
			t.Errorf("%s %s: got %d %s", c.name, c.body, answer.Code, text)
		}
	}
	leader.stop() // The second request is still waiting for the first.
	r.startWorkers(1)
	r.expect("A 14T11:00:00 ok", "B 14T11:00:00 ok", "A 14T12:00:00 ok carried")
}
