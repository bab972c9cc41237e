// Package analyst runs risk analyses on published results, on request and on schedule, and stores what they find.
package analyst

import (
	"github.com/recal/recal/internal/risk"
	"github.com/recal/recal/internal/risk/cva"
	"github.com/recal/recal/internal/risk/dependence"
	"github.com/recal/recal/internal/risk/joint"
	"github.com/recal/recal/internal/risk/portfolio"
	"github.com/recal/recal/internal/risk/stress"
)

// Kinds is the registry: a new kind of analysis needs one line here.
var Kinds = []risk.Kind{dependence.Kind, joint.Kind, portfolio.Kind, stress.Kind, cva.Kind}
