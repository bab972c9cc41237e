package spare

import (
	"slices"
	"testing"
)

func TestARecycledSliceIsZeroAndOfTheLengthAskedFor(t *testing.T) {
	var pool Slices[int]
	for _, n := range []int{3, 2, 3, 5, 0} {
		got := pool.Get(n)
		if !slices.Equal(got, make([]int, n)) {
			t.Errorf("asked for %d zeros, got %v", n, got)
		}
		for i := range got {
			got[i] = 1
		}
		pool.Put(got[:0])
	}
}
