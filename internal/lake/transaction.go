package lake

import (
	"context"
	"crypto/rand"
	"errors"
)

// transaction gathers files that take their places together or not at all. Until then, reads see the old files.
type transaction struct {
	*Lake
	ctx     context.Context
	journal journal
}

// stage sets the next contents of a file. A transaction stages each name at most once.
func (tx *transaction) stage(name string, data []byte) error {
	if err := tx.ctx.Err(); err != nil {
		return err
	}
	if err := tx.store.put(tx.journal.staged(len(tx.journal.Files)), data); err != nil {
		return err
	}
	tx.journal.Files = append(tx.journal.Files, name)
	tx.cache.rewritten(name, int64(len(data)))
	return nil
}

// update runs change as the folder's only owner, and makes what it staged durable.
func (l *Lake) update(ctx context.Context, change func(*transaction) error) error {
	select {
	case l.turn <- struct{}{}:
		defer func() { <-l.turn }()
	case <-ctx.Done():
		return ctx.Err()
	}
	unlock, err := l.store.lock(ctx, exclusive)
	if err != nil {
		return err
	}
	defer unlock()
	if err := recoverStore(l.store); err != nil {
		return err
	}
	commit := lastCommit(l.store)
	l.cache.begin(commit)
	tx := &transaction{Lake: l, ctx: ctx, journal: journal{ID: rand.Text()}}
	if err := tx.run(change); err != nil {
		return err
	}
	if len(tx.journal.Files) > 0 {
		commit = tx.journal.ID
	}
	l.cache.commit = commit
	return nil
}

func (tx *transaction) run(change func(*transaction) error) error {
	err := tx.ensureResultTables("")
	if err == nil {
		err = change(tx)
	}
	if err != nil {
		// Sweeping at once gives a full disk its space back.
		return errors.Join(err, sweep(tx.store))
	}
	if len(tx.journal.Files) == 0 {
		return nil
	}
	if err := tx.journal.commit(tx.store); err != nil {
		return err
	}
	return tx.journal.finish(tx.store)
}

// viewAttempts is how often a reader tries to find the tables at rest before it takes a writer's turn.
const viewAttempts = 3

// view runs read while no transaction is half in place. Where readers cannot hold writers off, as in a bucket, it
// runs read again if one got in the way, so read must start afresh each time.
func (l *Lake) view(ctx context.Context, read func() error) error {
	for range viewAttempts {
		if disturbed, err := l.tryView(ctx, read); !disturbed {
			return err
		}
	}
	return l.update(ctx, func(*transaction) error { return read() })
}

func (l *Lake) tryView(ctx context.Context, read func() error) (disturbed bool, err error) {
	unlock, err := l.store.lock(ctx, shared)
	if err != nil {
		return false, err
	}
	defer unlock()
	before := lastCommit(l.store)
	if pending, err := exists(l.store, pendingJournal); pending || err != nil {
		return pending, err
	}
	failure := read()
	pending, err := exists(l.store, pendingJournal)
	if err != nil {
		return false, err
	}
	return pending || lastCommit(l.store) != before, failure
}
