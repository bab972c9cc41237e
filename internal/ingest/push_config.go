package ingest

import (
	"cmp"
	"errors"
	"math"

	"golang.org/x/time/rate"

	"github.com/recal/recal/internal/bus"
)

const (
	defaultPushBytes = 32 << 20
	defaultPushRate  = 200
)

// PushConfig is the push block of the configuration. Its limits hold for each ingest process, and zero selects a default.
type PushConfig struct {
	// MaxBytes bounds one push, once it is unpacked from gzip.
	MaxBytes bus.Size `yaml:"max_bytes"`
	// Rate is the pushes allowed in a second, and Burst how many may come at once.
	Rate  float64 `yaml:"rate"`
	Burst int     `yaml:"burst"`
}

// Validate checks the block.
func (c *PushConfig) Validate() error {
	switch {
	case !(c.Rate >= 0 && c.Rate <= 1e6):
		return errors.New("rate: must be a number of pushes a second, up to 1000000")
	case c.Burst < 0:
		return errors.New("burst: must not be negative")
	}
	return nil
}

func (c *PushConfig) maxBytes() int64 { return cmp.Or(int64(c.MaxBytes), defaultPushBytes) }

func (c *PushConfig) limiter() *rate.Limiter {
	perSecond := cmp.Or(c.Rate, defaultPushRate)
	return rate.NewLimiter(rate.Limit(perSecond), cmp.Or(c.Burst, int(math.Ceil(5*perSecond))))
}
