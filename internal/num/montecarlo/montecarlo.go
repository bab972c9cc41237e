// Package montecarlo spreads a simulation over workers so that its result depends on the seed alone.
package montecarlo

import (
	"cmp"
	"context"
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"

	"golang.org/x/sync/errgroup"
)

// blockPaths is the number of paths that share a stream of random numbers.
const blockPaths = 1024

// Plan is the size and the seed of a simulation.
type Plan struct {
	Paths int
	Seed  int64
	// Stream tells apart simulations that share a seed and must be independent.
	Stream  uint32
	Workers int
}

// Block is some of the paths: Paths of them, from the one numbered First.
type Block struct {
	First, Paths int
	Random       *rand.Rand
}

// Run simulates each block and returns the results in order. The error is that of ctx, or a panic of simulate.
func Run[T any](ctx context.Context, plan Plan, simulate func(Block) T) ([]T, error) {
	results := make([]T, (plan.Paths+blockPaths-1)/blockPaths)
	var group errgroup.Group
	group.SetLimit(max(plan.Workers, 1))
	for i := 0; i < len(results) && ctx.Err() == nil; i++ {
		group.Go(func() (err error) {
			defer func() {
				if cause := recover(); cause != nil {
					err = fmt.Errorf("the simulation panicked: %v", cause)
				}
			}()
			first := i * blockPaths
			results[i] = simulate(Block{first, min(blockPaths, plan.Paths-first), plan.random(i)})
			return nil
		})
	}
	err := group.Wait()
	return results, cmp.Or(err, ctx.Err())
}

// random seeds a block's generator through ChaCha8, since the streams of PCG from neighbouring seeds are related.
func (p Plan) random(block int) *rand.Rand {
	var key [32]byte
	for i, word := range []uint64{uint64(p.Seed), uint64(p.Stream), uint64(block)} {
		binary.LittleEndian.PutUint64(key[8*i:], word)
	}
	mixer := rand.NewChaCha8(key)
	return rand.New(rand.NewPCG(mixer.Uint64(), mixer.Uint64()))
}

// Mean is a running mean. The zero value has seen nothing.
type Mean struct {
	// squares is the sum of squared deviations from the mean.
	n, mean, squares float64
}

// Add takes in one value.
func (m *Mean) Add(x float64) {
	m.n++
	step := x - m.mean
	m.mean += step / m.n
	m.squares += step * (x - m.mean)
}

// Merge takes in all that another has seen, by the formula of Chan, Golub and LeVeque (1983).
func (m *Mean) Merge(other Mean) {
	if n := m.n + other.n; other.n > 0 {
		step := other.mean - m.mean
		m.squares += other.squares + step*step*m.n*other.n/n
		m.mean, m.n = m.mean+step*other.n/n, n
	}
}

// Value returns the mean.
func (m Mean) Value() float64 { return m.mean }

// Variance returns the sample variance of the values.
func (m Mean) Variance() float64 { return m.squares / max(m.n-1, 1) }

// StdError returns the standard error of the mean of independent values.
func (m Mean) StdError() float64 { return math.Sqrt(m.Variance() / max(m.n, 1)) }

// Means simulates width quantities on each path, and returns the mean of each. Each block calls newPath once, so what
// that returns may keep scratch space.
func Means(ctx context.Context, plan Plan, width int, newPath func() func(values []float64, random *rand.Rand)) ([]Mean, error) {
	blocks, err := Run(ctx, plan, func(b Block) []Mean {
		means, values, path := make([]Mean, width), make([]float64, width), newPath()
		for range b.Paths {
			path(values, b.Random)
			for i, x := range values {
				means[i].Add(x)
			}
		}
		return means
	})
	total := make([]Mean, width)
	for _, block := range blocks {
		for i := range block {
			total[i].Merge(block[i])
		}
	}
	return total, err
}
