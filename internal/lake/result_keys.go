package lake

import (
	"hash/maphash"
	"path"
	"slices"

	"github.com/parquet-go/parquet-go"

	"github.com/recal/recal/schemas"
)

// series is a fit's key without its as-of time.
type series struct{ entity, curve, calibration string }

func seriesOf(run *schemas.Run) series { return series{run.Entity, run.Curve, run.Calibration} }

// digest stands for a longer value in memory. It is never stored, and at 128 bits it does not collide.
type digest [2]uint64

var seeds = [2]maphash.Seed{maphash.MakeSeed(), maphash.MakeSeed()}

func digestOf[T comparable](value T) digest {
	return digest{maphash.Comparable(seeds[0], value), maphash.Comparable(seeds[1], value)}
}

func keyOf(run *schemas.Run) digest {
	type key struct {
		series
		asOf int64
	}
	return digestOf(key{seriesOf(run), run.AsOf.UnixMicro()})
}

// identity tells a repeat of a fit from a correction.
type identity struct {
	run, inputs digest
	official    bool
}

func identityOf(fit *schemas.Fit) identity {
	id := identity{run: digestOf(fit.RunID), official: slices.Contains(fit.Flags, schemas.FlagOfficial)}
	if fit.InputsHash != "" {
		id.inputs = digestOf([2]string{fit.InputsHash, fit.Settings})
	}
	return id
}

// repeats is false for different runs whose inputs are unknown.
func (id identity) repeats(other identity) bool {
	return id.run == other.run || id.inputs == other.inputs && id.inputs != digest{}
}

// yieldsTo reports whether another result repeats this one, and must replace it all the same for being official.
func (id identity) yieldsTo(other identity) bool {
	return id.repeats(other) && other.official && !id.official
}

// loadKeys reads the keys of a part of fits, unless they are cached.
func (p *part) loadKeys(s store) error {
	p.keysUsed = true
	if p.keys != nil {
		return nil
	}
	p.keys = map[digest]identity{}
	return fits.read(s, path.Join(fits.name, p.name), func(file *parquet.File) error {
		return fits.scan(file, everyGroup, func(fit *schemas.Fit) { p.keys[keyOf(&fit.Run)] = identityOf(fit) })
	})
}

// runSet is a set of run IDs.
type runSet map[digest]bool

func (s runSet) has(runID string) bool { return s[digestOf(runID)] }
