package lake

import (
	"context"
	"reflect"

	"github.com/recal/recal/schemas"
)

// Input is a batch as the archive can give it back.
type Input struct {
	Batch
	// Source, Kind, From and Until describe the batch. They are zero if the archive has never held it.
	Source      string
	Kind        schemas.Kind
	From, Until schemas.Date
	// Superseded counts its records that were found only under superseded, and Lost those not found at all.
	Superseded, Lost int
}

// Inputs puts batches together again as they were on the market stream, repeats and since corrected values included.
// Only the line numbers may be those of another source.
func (l *Lake) Inputs(ctx context.Context, subjects []string) (inputs []Input, err error) {
	err = l.view(ctx, func() error {
		known, err := readRecipes(ctx, l.store, subjects)
		if err != nil {
			return err
		}
		inputs = make([]Input, len(subjects))
		orders := map[schemas.Kind][]order{}
		for i, subject := range subjects {
			inputs[i].Subject = subject
			if r := known[subject]; r != nil {
				inputs[i].Source, inputs[i].Kind, inputs[i].From, inputs[i].Until = r.Source, r.Kind, r.Date, r.LastDate
				orders[r.Kind] = append(orders[r.Kind], order{r, &inputs[i]})
			}
		}
		for _, a := range archives {
			if err := a.assemble(ctx, l.store, orders[a.Kind()]); err != nil {
				return err
			}
		}
		return nil
	})
	return inputs, err
}

func readRecipes(ctx context.Context, s store, subjects []string) (map[string]*recipe, error) {
	known, wanted := map[string]*recipe{}, allow(subjects)
	keep := func(r *recipe) {
		if wanted[r.Subject] {
			known[r.Subject] = r
		}
	}
	filter := mentioning("subject", func(subject string) bool { return wanted[subject] })
	return known, recipes.scanYears(ctx, s, "", firstYear, lastYear, filter, keep)
}

// order is a recipe and the input to be made from it.
type order struct {
	*recipe
	input *Input
}

// ingredient is a record that a recipe calls for, if it has been found.
type ingredient[T any] struct {
	row        *T
	superseded bool
}

func (t marketTable[T, P]) assemble(ctx context.Context, s store, orders []order) error {
	if len(orders) == 0 {
		return nil
	}
	found, err := t.gather(ctx, s, orders)
	if err != nil {
		return err
	}
	for _, o := range orders {
		rows := t.In(&o.input.Records)
		for fingerprint, from := range o.records {
			item := found[fingerprint]
			if item.row == nil {
				o.input.Lost++
				continue
			}
			if item.superseded {
				o.input.Superseded++
			}
			stamp := P(item.row).Stamped()
			stamp.Source, stamp.Received = from.source, from.received
			*rows = append(*rows, *item.row)
		}
	}
	return nil
}

// gather finds the records of some recipes, by fingerprint.
func (t marketTable[T, P]) gather(ctx context.Context, s store, orders []order) (map[uint64]ingredient[T], error) {
	found := map[uint64]ingredient[T]{}
	where := selection{entities: allowed{}, from: orders[0].Date, until: orders[0].LastDate}
	for _, o := range orders {
		where.entities[o.Entity], where.from, where.until = true, min(where.from, o.Date), max(where.until, o.LastDate)
		for fingerprint := range o.records {
			found[fingerprint] = ingredient[T]{}
		}
	}
	prints := newFingerprinter(reflect.TypeFor[T]())
	for _, root := range []string{supersededFolder, ""} {
		err := t.scanSelection(ctx, s, root, where, func(row *T) {
			fingerprint := prints.of(row)
			if _, wanted := found[fingerprint]; wanted {
				found[fingerprint] = ingredient[T]{new(*row), root != ""}
			}
		})
		if err != nil {
			return nil, err
		}
	}
	return found, nil
}
