package cli

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/recal/recal/internal/bus"
	"github.com/recal/recal/internal/calibrator"
	"github.com/recal/recal/internal/calibrator/plan"
	"github.com/recal/recal/internal/fit"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/ingest"
	"github.com/recal/recal/internal/phrase"
	"github.com/recal/recal/internal/publisher"
	"github.com/recal/recal/schemas"
)

// cleanUpTimeout bounds the tidying that follows an interrupt.
const cleanUpTimeout = 5 * time.Second

// request is one command's pass through the pipeline.
type request struct {
	*setup
	app      *App
	log      *slog.Logger
	id       string
	when     plan.When
	priority schemas.Priority
	// until, if it is set, hides the data that starts after it.
	until *schemas.Date

	refused int
}

func (a *App) newRequest(s *setup) *request {
	r := &request{setup: s, app: a, log: a.plainLog(), id: rand.Text(), when: plan.Latest(), priority: schemas.PriorityLive}
	if s.asOf != nil {
		r.when = plan.At(*s.asOf)
	}
	return r
}

// drain starts the three services, and returns when every source is archived and every fit published.
func (r *request) drain(ctx context.Context, o observer) (err error) {
	files, err := r.files()
	if err != nil {
		return err
	}
	tables, err := r.openLake()
	if err != nil {
		return err
	}
	if err := r.checkUpstreams(ctx, tables); err != nil {
		return err
	}
	b, err := r.openBus(ctx, r.log)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, b.Close()) }()
	if err := b.Clear(ctx); err != nil {
		return err
	}
	outbox, err := b.Outbox(ctx, r.id)
	if err != nil {
		return err
	}
	defer func() {
		ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), cleanUpTimeout)
		defer cancel()
		if err := errors.Join(outbox.Close(ctx), b.Clear(ctx)); err != nil {
			r.log.Warn("cannot tidy the streams", "error", err)
		}
	}()

	running, stop := context.WithCancel(ctx)
	defer stop()
	services, running := errgroup.WithContext(running)
	progress := newTally(o)
	calibrators := calibrator.Service{Bus: b, Models: r.app.Models, Workers: r.workers, Expected: r.priority, Log: r.log}
	writer := publisher.Service{Bus: b, Outbox: outbox, Lake: tables, Log: r.log, Published: progress.add}
	services.Go(func() error { return calibrators.Run(running) })
	services.Go(func() error { return writer.Run(running) })
	services.Go(func() error {
		defer stop()
		d := dispatcher{request: r, bus: b, tables: tables, progress: progress}
		return d.run(running, files)
	})
	return services.Wait()
}

// nothingToFit is the error of a request whose sources were read and support no fit.
type nothingToFit struct{ error }

// submit ingests the files and queues their fits for standing services, and returns the number of jobs.
func (r *request) submit(ctx context.Context, b *bus.Bus, files []ingest.Source) (queued int, err error) {
	stages, err := r.ingest(ctx, b, files)
	for _, s := range stages {
		for i := range s.jobs {
			if err := b.Enqueue(ctx, r.priority, &s.jobs[i]); err != nil {
				return queued, err
			}
			queued++
		}
	}
	return queued, err
}

// ingest puts the files on the bus, and returns the jobs that they support.
func (r *request) ingest(ctx context.Context, b *bus.Bus, files []ingest.Source) ([]stage, error) {
	entities, err := r.entitiesRead()
	if err != nil {
		return nil, err
	}
	service := ingest.Service{Reader: r.reader(), Bus: b, Entities: entities, Workers: r.workers}
	manifests, err := service.Ingest(ctx, r.id, files)
	if err != nil {
		return nil, err
	}
	for _, manifest := range manifests {
		r.report(manifest)
	}
	return r.plan(manifests)
}

func (r *request) report(manifest *schemas.Manifest) {
	source := &manifest.Source
	if source.Error != "" {
		r.refused++
		r.log.Error(fmt.Sprintf("%s was refused: %s", source.Path, source.Error))
		return
	}
	for _, assumption := range source.Assumptions {
		r.log.Info(fmt.Sprintf("%s: %s", source.Path, assumption))
	}
	for _, line := range describeRejects(source, manifest.Rejects) {
		r.log.Warn(fmt.Sprintf("%s: %s", source.Path, line))
	}
}

func (r *request) plan(manifests []*schemas.Manifest) ([]stage, error) {
	var batches []schemas.BatchRef
	for _, manifest := range manifests {
		batches = append(batches, manifest.Batches...)
	}
	index := plan.NewIndex(slices.DeleteFunc(batches, func(batch schemas.BatchRef) bool {
		return r.until != nil && batch.Dates[0] > *r.until && batch.Kind != schemas.KindEvents // Those may be announced.
	}))
	calibrations, err := r.Resolve(r.app.Models, r.choice, index.Any)
	if err != nil {
		return nil, usage(err)
	}
	names := r.Names()
	admits := func(entity string) bool { return names.Admits(r.choice.Entities, entity) }
	jobs, notes, err := index.Jobs(&plan.Order{Request: r.id, Calibrations: calibrations, Facts: r.Facts(), When: r.when, Admits: admits})
	if err != nil {
		return nil, err
	}
	for _, wanted := range r.choice.Entities {
		if !slices.ContainsFunc(slices.Concat(index.Entities(0), index.Entities(target.Rates)), func(e string) bool { return names.Admits([]string{wanted}, e) }) {
			notes = append(notes, fmt.Sprintf("--entity %s: no file has it; they have %s", wanted, entitiesOf(manifests)))
		}
	}
	for _, c := range calibrations {
		if c.InsteadOf != 0 {
			r.log.Info(fmt.Sprintf("%s is fitted to %s, since there is no %s data; --fit chooses", c.Settings.Model, c.Settings.Fit, c.InsteadOf))
		}
	}
	for _, note := range append(notes, index.Strays(admits)...) {
		r.log.Warn(note)
	}
	if len(jobs) == 0 && r.refused == 0 {
		var needs []string
		for _, calibration := range calibrations {
			if !calibration.Supporting {
				needs = append(needs, needOf(&calibration.Settings))
			}
		}
		return nil, nothingToFit{fmt.Errorf("the data supports no fit: %s", strings.Join(needs, "; "))}
	}
	return stagesOf(calibrations, jobs), nil
}

// needOf says what data a calibration lacks.
func needOf(settings *target.Settings) string {
	need := fmt.Sprintf("%s needs %s", settings.Model, dataNeeded(settings.Fit.List()[0]))
	if entry, err := fit.Models.Find(settings.Model); err == nil && settings.Group {
		need += ", since its groups are fitted only to " + strings.Join(phrase.Texts(entry.GroupKinds()), " or ")
	}
	return need
}

func entitiesOf(manifests []*schemas.Manifest) string {
	var entities []string
	for _, manifest := range manifests {
		entities = append(entities, manifest.Source.Entities...)
	}
	slices.Sort(entities)
	return phrase.Few(slices.Compact(entities))
}
