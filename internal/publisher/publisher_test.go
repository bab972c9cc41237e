package publisher_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/sync/errgroup"

	"github.com/recal/recal/internal/bus"
	"github.com/recal/recal/internal/bus/bustest"
	"github.com/recal/recal/internal/current"
	"github.com/recal/recal/internal/lake"
	"github.com/recal/recal/internal/lake/laketest"
	"github.com/recal/recal/internal/publisher"
	"github.com/recal/recal/schemas"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantEqual[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("%s (-want +got):\n%s", what, diff)
	}
}

// rig is a standing publisher with a server and a folder of its own.
type rig struct {
	*publisher.Service
	t         *testing.T
	out       string
	jobs      int
	published chan struct{}
}

func newRig(t *testing.T) *rig {
	r := idleRig(t)
	r.start()
	return r
}

func idleRig(t *testing.T) *rig {
	r := &rig{t: t, out: t.TempDir(), published: make(chan struct{}, 100)}
	b := bustest.Open(t, bustest.Server(t))
	tables, err := lake.Open(r.out)
	check(t, err)
	outbox, err := b.Outbox(t.Context(), "")
	check(t, err)
	r.Service = &publisher.Service{
		Bus: b, Outbox: outbox, Lake: tables, Log: bustest.Log(t), Persist: true,
		Published: func(*bus.Delivery) { r.published <- struct{}{} },
	}
	return r
}

func (r *rig) start() {
	var running errgroup.Group
	running.Go(func() error { return r.Run(r.t.Context()) })
	r.t.Cleanup(func() { check(r.t, running.Wait()) })
}

func (r *rig) send(message schemas.Results) {
	r.jobs++
	check(r.t, r.Bus.SendResults(r.t.Context(), &schemas.Job{Request: "test", ID: fmt.Sprint(r.jobs)}, &message))
}

func (r *rig) publish(results ...schemas.Result) {
	r.send(schemas.Results{Results: results})
	<-r.published
}

func (r *rig) stored() []schemas.Result {
	results, err := r.Lake.Results(r.t.Context(), lake.Query{Residuals: true, Rejects: true})
	check(r.t, err)
	return results
}

func latest(t *testing.T, b *bus.Bus, run schemas.Run) *schemas.Latest {
	value, err := b.Latest(t.Context(), current.Key(&run))
	check(t, err)
	return value
}

// block makes every write to a table fail until the function returned is called.
func (r *rig) block(table string) (unblock func()) {
	obstacle := filepath.Join(r.out, table)
	check(r.t, os.WriteFile(obstacle, nil, 0o600))
	return func() { check(r.t, os.Remove(obstacle)) }
}

func eventually(t *testing.T, reached func() bool) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	for !reached() {
		check(t, ctx.Err())
		time.Sleep(5 * time.Millisecond)
	}
}

func TestAResultThatComesAgainDoesNotUndoItsCorrection(t *testing.T) {
	r := idleRig(t)
	first, corrected := laketest.Merton("A", 0, 0), laketest.Merton("A", 0, 1)
	r.send(schemas.Results{Results: []schemas.Result{first}})
	held, err := r.Outbox.Next(t.Context()) // A publisher takes it, and dies.
	check(t, err)
	r.start()
	r.send(schemas.Results{Results: []schemas.Result{corrected}})
	eventually(t, func() bool { return latest(t, r.Bus, first.Run).LastAttempt.RunID == corrected.RunID })
	held.Release()
	eventually(t, func() bool {
		backlog, err := r.Bus.Backlog(t.Context())
		check(t, err)
		return backlog.Unpublished == 0
	})
	wantEqual(t, "stored", r.stored(), []schemas.Result{corrected})
	wantEqual(t, "announced", latest(t, r.Bus, first.Run).OK.RunID, corrected.RunID)
}

func TestACarriedFitGetsTheResidualsAndRejectsOfItsPrior(t *testing.T) {
	r := newRig(t)
	runs := []schemas.Result{laketest.Heston("A", 0, 0, 5, 3)}
	r.publish(runs[0])
	r.publish(laketest.Heston("A", 0, 1, 1, 1))
	for day := 1; day <= 2; day++ {
		next := laketest.Heston("A", day, 0, 0, 0)
		next.Flags, next.PriorRunID = []schemas.Flag{schemas.FlagCarried}, &runs[day-1].RunID
		runs = append(runs, next)
	}
	r.send(schemas.Results{Results: runs[1:], Carried: []schemas.Run{runs[0].Run, runs[1].Run}})
	<-r.published
	got := r.stored()
	for day := 1; day <= 2; day++ {
		wantEqual(t, "residuals", got[day].Residuals, runs[0].Residuals)
		wantEqual(t, "rejects", got[day].Rejects, runs[0].Rejects)
	}
}

func TestPricersAreToldOfTheRunThatTheTablesKept(t *testing.T) {
	r := newRig(t)
	kept, repeat := laketest.Merton("A", 0, 0), laketest.Merton("A", 0, 1)
	repeat.InputsHash = kept.InputsHash
	_, err := r.Lake.WriteResults(t.Context(), []schemas.Result{kept})
	check(t, err)
	r.publish(repeat)
	wantEqual(t, "latest", latest(t, r.Bus, kept.Run).OK, &kept)
}

func TestAResultThatCannotBeStoredFailsAlone(t *testing.T) {
	r := newRig(t)
	good, nameless, twin, keyless := laketest.Merton("A", 0, 0), laketest.Merton("B", 0, 0), laketest.Merton("C", 0, 0), laketest.Merton("D", 0, 0)
	nameless.RunID, twin.RunID, keyless.AsOf = "", good.RunID, time.Date(3000, 1, 1, 0, 0, 0, 0, time.UTC)
	r.publish(good, nameless, keyless)
	r.publish(twin)
	var got []string
	for _, row := range r.stored() {
		got = append(got, fmt.Sprint(row.Entity, " ", row.Status, " ", len(row.Parameters), " ", latest(t, r.Bus, row.Run).LastAttempt.Status))
	}
	wantEqual(t, "rows", got, []string{"A ok 7 ok", "B failed 0 failed", "C failed 0 failed"})
}

func TestAFailingStoreIsReportedAndLosesNothing(t *testing.T) {
	r := newRig(t)
	unblock := r.block("fits")
	old, mended := laketest.Merton("A", 0, 0), laketest.Merton("A", 0, 1)
	r.send(schemas.Results{Results: []schemas.Result{old}})
	eventually(t, func() bool { return r.Healthy() != nil })
	r.send(schemas.Results{Results: []schemas.Result{mended}})
	if value := latest(t, r.Bus, old.Run); value.OK != nil || len(r.published) > 0 {
		t.Error("a result was announced or acknowledged before it was stored")
	}
	unblock()
	<-r.published
	<-r.published
	check(t, r.Healthy())
	wantEqual(t, "results", r.stored(), []schemas.Result{mended})
}

func TestAResultDoesNotWaitForTheArchiveAndUnlistedInputsAreTraced(t *testing.T) {
	r := newRig(t)
	unblock := r.block("market")
	chain := laketest.Chain("A", 0, 4)
	listed, err := r.Bus.PutRecords(t.Context(), schemas.KindOptions, &schemas.Records{Options: chain})
	check(t, err)
	folded, err := r.Bus.PutRecords(t.Context(), schemas.KindOptions, &schemas.Records{Options: chain[1:]})
	check(t, err)
	check(t, r.Bus.SendManifest(t.Context(), "test", &schemas.Manifest{Batches: []schemas.BatchRef{listed}}))
	eventually(t, func() bool { return r.Healthy() != nil })
	fit := laketest.Heston("A", 0, 0, 1, 1)
	r.send(schemas.Results{Results: []schemas.Result{fit}, Inputs: []string{folded.Subject}})
	eventually(t, func() bool { return latest(t, r.Bus, fit.Run).OK != nil })
	unblock()
	<-r.published
	<-r.published
	inputs, err := r.Lake.Inputs(t.Context(), []string{folded.Subject})
	check(t, err)
	wantEqual(t, "quotes", inputs[0].Options, chain[1:])
}

func TestTwoRestoresAtOnceBringBackValuesPinsAndMarketData(t *testing.T) {
	r := newRig(t)
	pinned, official, good, doubtful := laketest.Merton("A", 0, 0), laketest.Merton("A", 1, 0), laketest.Merton("A", 2, 0), laketest.Merton("A", 5, 0)
	official.Flags, doubtful.Status = []schemas.Flag{schemas.FlagOfficial}, schemas.Suspect
	r.publish(pinned, laketest.Merton("A", 0, 1), official, good, doubtful, laketest.Failed(good.Calibration, "A", 6, 0))
	pin := schemas.Mark{Time: laketest.Close(7), Action: schemas.ActionPin, Entity: "A", Calibration: good.Calibration, RunID: pinned.RunID}
	check(t, r.Lake.WriteMarks(t.Context(), []schemas.Mark{pin}))
	check(t, r.Lake.WriteMarket(t.Context(), new(laketest.EveryKind())))
	want := latest(t, r.Bus, good.Run)
	want.Pin, want.Pinned = &pin, &pinned

	fresh := bustest.Open(t, bustest.Server(t))
	var both errgroup.Group
	for range 2 {
		both.Go(func() error { return publisher.Restore(t.Context(), r.Lake, fresh, r.Log) })
	}
	check(t, both.Wait())
	wantEqual(t, "latest", latest(t, fresh, good.Run), want)
	catalog, err := fresh.WatchCatalog(t.Context())
	check(t, err)
	var restored schemas.Records
	for _, batch := range catalog.Batches() {
		bustest.Read(t, fresh, batch.Subject, &restored)
	}
	wantEqual(t, "records", restored, laketest.EveryKind())
}
