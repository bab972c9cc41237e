// Package feeds reads market data from files, as vendors and users save them, into the records of package schemas.
//
// A file's format and layout are recognised from its contents. What it does not state is settled from evidence and
// reported, or else the file is refused with the name of the setting that would resolve the doubt. Every row of data
// becomes records or a reject. The layouts, assumptions and limits are listed in docs/data.md.
package feeds

import (
	"cmp"
	"context"
	"path/filepath"
	"time"

	"github.com/recal/recal/feeds/internal/cell"
	"github.com/recal/recal/feeds/internal/scan"
	"github.com/recal/recal/schemas"
)

// Chunk is a few thousand of a file's records and rejects, in the file's order. The receiver may keep it. Records may
// share the values that they point to, so those must not be changed.
type Chunk struct {
	schemas.Records
	Rejects []schemas.Reject
}

// Options say what a file does not. The zero value leaves everything to the file.
type Options struct {
	// Name is what to call the file in reports and in each record's Source. It may supply an entity, a date or an
	// expiry that the file lacks. The default is the path.
	Name string
	// Date, or Time if that is set, dates a file that has no dates of its own and none in its mapping.
	Date *schemas.Date
	Time *time.Time
	// Arrived is when a fresh file was made. Failing Date and Time it dates the file, unless its name has an earlier date.
	Arrived *time.Time

	Mapping Mapping
}

// Read streams the file at path to emit, and says what it was. If the file is refused, which may happen after some
// chunks, the source's Error says why and none of its records should be used. The error is that of ctx or of emit.
func Read(ctx context.Context, path string, options Options, emit func(*Chunk) error) (schemas.Source, error) {
	name := cmp.Or(options.Name, path)
	settings, err := options.Mapping.settings()
	if err != nil {
		return scan.Refused(name, err), ctx.Err()
	}
	settings.Name, settings.AsOf = name, cmp.Or(settings.AsOf, options.asOf(name))
	return scan.ReadFile(ctx, path, settings, func(records schemas.Records, rejects []schemas.Reject) error {
		return emit(&Chunk{records, rejects})
	})
}

func (o *Options) asOf(name string) *cell.Moment {
	switch {
	case o.Time != nil:
		return new(cell.MomentOf(*o.Time))
	case o.Date != nil:
		return &cell.Moment{Date: *o.Date}
	case o.Arrived != nil:
		location, _ := o.Mapping.Timezone.Location() // The mapping has been checked.
		if named, ok := cell.DateOfName(filepath.ToSlash(name)); !ok || named >= schemas.DateOf(o.Arrived.In(location)) {
			return new(cell.MomentOf(o.Arrived.UTC()))
		}
	}
	return nil
}

// Validate holds records that were not read from a file to the rules of those that were. It takes out of the set the
// ones that fail, and returns a reject for each. As in a file, a price of 0 stands for none.
func Validate(set *schemas.Records) []schemas.Reject { return scan.Validate(set) }
