package lake

import (
	"fmt"
	"iter"
	"maps"
	"path"
	"slices"

	"github.com/recal/recal/schemas"
)

// partChange is what one transaction does to one part, in every result table.
type partChange struct {
	part *part
	// counts follows the tables as they are staged.
	counts rowCounts
	// current are the results that will stand, and overtaken those that a later one of the same call replaced.
	current, overtaken []*schemas.Result
	// winners are the arrivals that current comes from.
	winners []*arrival
	// retired are the stored runs that give way. They move under superseded, unless they are among the standing ones.
	retired, standing runSet
	// touched are the runs of every key that is corrected. Dropping them from superseded first leaves each run there
	// at most once, and none that is current, however often a correction is undone and redone.
	touched runSet
}

func newPartChange(s store, p *part) (*partChange, error) {
	change := &partChange{part: p, counts: rowCounts{}, retired: runSet{}, standing: runSet{}, touched: runSet{}}
	maps.Copy(change.counts, p.footer.counts)
	return change, p.loadKeys(s)
}

// accept makes the last of the arrivals the key's current result.
func (c *partChange) accept(key digest, arrivals []*arrival) {
	winner, earlier := arrivals[len(arrivals)-1], arrivals[:len(arrivals)-1]
	old, stored := c.part.keys[key]
	if stored {
		c.retired[old.run], c.touched[old.run] = true, true
	}
	if stored || len(earlier) > 0 {
		c.touched[winner.id.run] = true
	}
	for _, a := range earlier {
		if !c.touched[a.id.run] {
			c.overtaken, c.touched[a.id.run] = append(c.overtaken, &a.Result), true
		}
	}
	c.current, c.part.keys[key] = append(c.current, &winner.Result), winner.id
	c.winners, c.standing[winner.id.run] = append(c.winners, winner), true
}

func (c *partChange) stage(tx *transaction) error {
	if err := c.checkRunIDs(); err != nil {
		return err
	}
	for _, t := range detailTables {
		if err := t.apply(tx, c); err != nil {
			return err
		}
	}
	return fits.apply(tx, c)
}

// checkRunIDs refuses a run ID that two keys of the part would share, since their details could not be told apart.
func (c *partChange) checkRunIDs() error {
	arriving := make(map[digest]*arrival, len(c.winners))
	for _, a := range c.winners {
		arriving[a.id.run] = a
	}
	for key, id := range c.part.keys {
		if a := arriving[id.run]; a != nil && keyOf(&a.Run) != key {
			return Refusals{a.index: fitError(&a.Run, fmt.Errorf("another fit has its run_id, %s", a.RunID))}
		}
	}
	return nil
}

// apply stages the table's file of the part, and its counterpart under superseded.
func (t resultTable[T]) apply(tx *transaction, c *partChange) error {
	var retired []T
	e := edit[T]{
		check: func(rows int64) error { return c.counts.check(tx.store, t.name, c.part.name, rows) },
		add:   t.rows(c.current),
	}
	if len(c.retired) > 0 && c.counts[t.name] > 0 {
		e.suspects = mentioning("run_id", c.retired.has)
		e.drop = func(row *T) bool {
			if !c.retired.has(t.runID(row)) {
				return false
			}
			if !c.standing.has(t.runID(row)) {
				retired = append(retired, *row)
			}
			return true
		}
	}
	if t.name == fits.name {
		e.metadata = func(rows int64) (string, string) {
			c.counts[t.name] = rows
			return countsKey, c.counts.String()
		}
	}
	if e.drop != nil || !isEmpty(e.add) {
		rows, err := t.rewrite(tx, path.Join(t.name, c.part.name), e)
		if err != nil {
			return err
		}
		c.counts[t.name] = rows
	}
	if len(c.touched) == 0 {
		return nil
	}
	return t.supersede(tx, c, slices.AppendSeq(retired, t.rows(c.overtaken)))
}

func (t resultTable[T]) supersede(tx *transaction, c *partChange, rows []T) error {
	name := path.Join(supersededFolder, t.name, c.part.name)
	if len(rows) == 0 {
		if found, err := exists(tx.store, name); !found || err != nil {
			return err
		}
	}
	_, err := t.rewrite(tx, name, edit[T]{
		suspects: mentioning("run_id", c.touched.has),
		drop:     func(row *T) bool { return c.touched.has(t.runID(row)) },
		add:      slices.Values(rows),
	})
	return err
}

func isEmpty[T any](rows iter.Seq[T]) bool {
	for range rows {
		return false
	}
	return true
}
