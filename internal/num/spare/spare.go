// Package spare recycles working arrays, which a backfill would otherwise allocate afresh for each of its fits.
package spare

import "sync"

// Slices is a pool of slices. The zero value is ready, and it is safe for concurrent use.
type Slices[T any] struct{ pool sync.Pool }

// Get returns n zero elements.
func (s *Slices[T]) Get(n int) []T {
	kept, _ := s.pool.Get().(*[]T)
	if kept == nil || cap(*kept) < n {
		return make([]T, n)
	}
	clear((*kept)[:n])
	return (*kept)[:n]
}

// Put offers a slice that nothing will use again. One that is never put back is simply collected.
func (s *Slices[T]) Put(slice []T) { s.pool.Put(&slice) }
