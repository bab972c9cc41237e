package bus

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/recal/recal/schemas"
)

// idleWait is how long an idle worker waits for a job of one priority before it looks for the other again.
const idleWait = 200 * time.Millisecond

// Enqueue adds a job to the work queue.
func (b *Bus) Enqueue(ctx context.Context, priority schemas.Priority, job *schemas.Job) error {
	return b.send(ctx, schemas.JobSubject(priority), job.Request+"/"+job.ID, job)
}

// Unfinished returns the oldest live jobs that are waiting or being fitted, up to a limit, by their place in the queue.
func (b *Bus) Unfinished(ctx context.Context, limit int) (map[uint64]*schemas.Job, error) {
	jobs := map[uint64]*schemas.Job{}
	for place := uint64(1); len(jobs) < limit; place++ {
		msg, err := b.jobs.GetMsg(ctx, place, jetstream.WithGetMsgSubject(schemas.JobSubject(schemas.PriorityLive)))
		if errors.Is(err, jetstream.ErrMsgNotFound) {
			break
		} else if err != nil {
			return nil, fmt.Errorf("read the queue: %w", err)
		}
		place, jobs[msg.Sequence] = msg.Sequence, new(schemas.Job)
		if err := b.receive(ctx, msg.Header, msg.Data, jobs[place]); err != nil && !errors.Is(err, ErrUnreadable) {
			return nil, err
		}
	}
	return jobs, nil
}

// Finished reports whether the job at a place has left the queue, so that its results are ahead of any later job's.
func (b *Bus) Finished(ctx context.Context, place uint64) (bool, error) {
	_, err := b.jobs.GetMsg(ctx, place)
	if errors.Is(err, jetstream.ErrMsgNotFound) {
		return true, nil
	}
	return false, err
}

// Queue is the workers' end of the work queue, which all calibrators share.
type Queue struct {
	bus            *Bus
	live, backfill jetstream.Consumer
	// awaited is the one on which idle workers wait.
	awaited jetstream.Consumer
}

// Queue joins the work queue.
func (b *Bus) Queue(ctx context.Context) (*Queue, error) {
	live, err := b.jobConsumer(ctx, schemas.PriorityLive)
	if err != nil {
		return nil, err
	}
	backfill, err := b.jobConsumer(ctx, schemas.PriorityBackfill)
	return &Queue{b, live, backfill, live}, err
}

// Expect makes idle workers wait for jobs of a priority, which is otherwise live. Call it before they start.
func (q *Queue) Expect(priority schemas.Priority) {
	if priority == schemas.PriorityBackfill {
		q.awaited = q.backfill
	}
}

func (b *Bus) jobConsumer(ctx context.Context, priority schemas.Priority) (jetstream.Consumer, error) {
	consumer, err := b.jobs.CreateOrUpdateConsumer(ctx, jetstream.ConsumerConfig{
		Durable:       "calibrator-" + string(priority),
		FilterSubject: schemas.JobSubject(priority),
		AckWait:       b.ackWait(),
		MaxAckPending: -1,
		MaxWaiting:    1 << 16,
	})
	if err != nil {
		return nil, fmt.Errorf("join the queue of %s jobs: %w", priority, err)
	}
	return consumer, nil
}

// Task is a job in a worker's hands. The worker must end it with Done, Retry or Release.
type Task struct {
	lease
	Job schemas.Job
	// Attempt counts deliveries from 1.
	Attempt int
}

// Next waits for one job, live jobs first. It takes no more, because a waiting job's timer would run out. It rides
// out trouble with the server, so its only error is that of ctx.
func (q *Queue) Next(ctx context.Context) (*Task, error) {
	return untilSome(ctx, q.bus.log, "cannot take a job", q.try)
}

func (q *Queue) try(ctx context.Context) (*Task, error) {
	msg, err := q.fetch(ctx)
	if msg == nil {
		return nil, err
	}
	task := &Task{lease: q.bus.newLease(msg)}
	meta, err := msg.Metadata()
	if err == nil {
		task.Attempt = int(meta.NumDelivered)
		err = q.bus.receive(ctx, msg.Headers(), msg.Data(), &task.Job)
	}
	switch {
	case err == nil:
		return task, nil
	case errors.Is(err, ErrUnreadable):
		task.end(jetstream.Msg.Term)
	default:
		task.Retry()
	}
	return nil, err
}

func (q *Queue) fetch(ctx context.Context) (jetstream.Msg, error) {
	for _, consumer := range []jetstream.Consumer{q.live, q.backfill} {
		if msgs, err := collect(consumer.FetchNoWait(1)); err != nil {
			return nil, err
		} else if len(msgs) > 0 {
			return msgs[0], nil
		}
	}
	return await(ctx, q.awaited, idleWait)
}
