package dashboard

import (
	"context"
	"slices"

	"github.com/recal/recal/schemas"
)

const examplesPerReason = 3

// tally counts dropped records by reason.
type tally []reasonCount

type reasonCount struct {
	Reason   schemas.Reason   `json:"reason"`
	Count    int              `json:"count"`
	Examples []schemas.Reject `json:"examples"`
}

func (t *tally) add(reject *schemas.Reject) {
	i := slices.IndexFunc(*t, func(c reasonCount) bool { return c.Reason == reject.Reason })
	if i < 0 {
		i, *t = len(*t), append(*t, reasonCount{Reason: reject.Reason})
	}
	count := &(*t)[i]
	if count.Count++; len(count.Examples) < examplesPerReason {
		count.Examples = append(count.Examples, *reject)
	}
}

// readRejects visits what reading dropped of some entities, bar records dated after AsOf.
func (s *Source) readRejects(ctx context.Context, wanted func(entity string) bool, visit func(*schemas.Reject)) error {
	return s.Lake.ReadRejects(ctx, wanted, func(reject *schemas.Reject) {
		if s.AsOf == nil || reject.Date == nil || *reject.Date <= s.AsOf.Date {
			visit(reject)
		}
	})
}
