package portfolio

import (
	"context"
	"errors"
	"fmt"

	"github.com/recal/recal/internal/num/besq"
	"github.com/recal/recal/internal/num/loss"
	"github.com/recal/recal/internal/risk"
	"github.com/recal/recal/models/barrier"
)

func isBESQFactor(f *risk.Fit) error {
	_, err := besqFirm(f)
	return err
}

func besqFirm(f *risk.Fit) (besq.Firm, error) {
	model, values, err := f.Priced.Fitted()
	if _, ok := model.(barrier.BESQFactor); !ok || err != nil {
		return besq.Firm{}, errors.Join(err, fmt.Errorf("%s needs a fit of %s", BESQPool, barrier.BESQFactor{}.Spec().Name))
	}
	return besq.Firm{Own: besq.Process{Dimension: values[0], Start: values[1]}, Common: besq.Process{Dimension: values[2], Start: values[3]}}, nil
}

// besqPool is the large pool of Klaas (2009, section 3.7), whose factor is the time of the common shock.
func (a *analysis) besqPool(ctx context.Context) (*loss.Figures, error) {
	firms := make([]besq.Firm, len(a.obligors))
	for i, o := range a.obligors {
		if o.fit == nil {
			return nil, fmt.Errorf("%s: line %d: pd: %s takes each name's whole model from its fit; leave the cell blank", a.File, o.rows[0].Line, BESQPool)
		}
		if firms[i], _ = besqFirm(o.fit); firms[i].Common != firms[0].Common {
			return nil, fmt.Errorf("the fits of %s and %s have different common processes; fit them with the same factor_dimension and factor_start",
				a.obligors[0].fit.Name, o.fit.Name)
		}
	}
	a.notePool()
	common := firms[0].Common
	a.book.Note("the dependence is that of the common process, of dimension %.4g and start %.4g, which a default curve does not identify",
		common.Dimension, common.Start)
	a.book.Note("the loss is greatest if the shock comes at once, so its law has a ceiling and a thin tail")
	pool := loss.Pool{Buckets: len(firms), Reach: common.ZeroBy(a.Horizon), Given: func(losses []float64, worse float64) {
		defaulted := map[besq.Process]float64{}
		for i, firm := range firms {
			if _, known := defaulted[firm.Own]; !known {
				defaulted[firm.Own] = firm.PoolLossQuantile(1-worse, a.Horizon)
			}
			losses[i] = a.obligors[i].lossAtDefault() * defaulted[firm.Own]
		}
	}}
	return pool.Figures(ctx, a.levels)
}
