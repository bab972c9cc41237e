// Package target is the contract between package fit and the packages that fit one kind of market data: what they
// are given, and what they hand back to be judged and published.
package target

import (
	"context"

	"github.com/recal/recal/internal/fit/search"
	"github.com/recal/recal/models"
	"github.com/recal/recal/schemas"
)

// Target fits models to one kind of market data.
type Target interface {
	// Methods lists how the model can be fitted to this kind, auto first. It is empty if the model cannot be.
	Methods(model models.Model) []schemas.Method
	// Underlying says what the model describes once fitted to this kind.
	Underlying(model models.Model) schemas.Underlying
	// Fit is a pure function of the request. It fills the outcome as it goes, so that the flags and rejects
	// recorded before an error are still published. It must not change the view, which other fits share.
	Fit(ctx context.Context, request *Request, outcome *Outcome) error
}

// Reader is a [Target] that needs, for some models, to see more kinds of data than it fits, as when the leverage of
// a firm whose CDS are fitted comes from its equity. The view holds whatever the entity has of them.
type Reader interface {
	Reads(model models.Model, settings *Settings) Kinds
}

// Adapter is a [Target] that fits some models in a form of its own, as when a process gains a drift.
type Adapter interface {
	// Adapt returns that form, or else the model as it is.
	Adapt(model models.Model) models.Model
}

// Grouper is a [Target] that can fit some models to several firms at once.
type Grouper interface {
	// Groups returns the fewest and the most firms that the model takes. The most is 0 if it takes no group.
	Groups(model models.Model) (fewest, most int)
}

// Request is one fit to make.
type Request struct {
	Model models.Model
	// Parameters are the model's, with the fix and bounds settings applied.
	Parameters []models.Parameter
	Settings   *Settings
	View       *View
	// Members, in a fit to a group, hold each firm's own settings and view. View is then the first member's.
	Members []Request
	// Prior holds, by name, the parameters of an earlier good fit to start from; see [Request.Search].
	Prior map[string]float64
	// Pull, if it is set, asks for the fit whose parameters are in Prior to be drawn toward an earlier one.
	Pull *Pull
	// Memo may be nil.
	Memo Memo
}

// Pull is [search.Pull] with the values by name.
type Pull struct {
	Toward map[string]float64
	Share  float64
}

// Search returns the search to run from a cold start. With a prior it is instead a search by the local method from
// there, and the outcome notes that it was. If that fits worse than the prior did, Fit is called again without one.
// A target that searches this way is also pulled toward its previous fit, and watched for jumps, with no more code.
func (r *Request) Search(cold []float64, local schemas.Method, outcome *Outcome) search.Request {
	request := search.Request{Method: r.Settings.Method, Parameters: r.Parameters, Start: cold, Seed: r.Settings.Seed}
	if outcome.Searched = true; r.Prior == nil {
		return request
	}
	warm, toward := make([]float64, len(r.Parameters)), make([]float64, len(r.Parameters))
	for i, p := range r.Parameters {
		value, known := r.Prior[p.Name]
		if !known && p.Lower < p.Upper { // A fit need not publish a parameter that it holds still.
			return request
		}
		if warm[i], toward[i] = value, value; r.Pull != nil {
			if earlier, known := r.Pull.Toward[p.Name]; known {
				toward[i] = earlier
			}
		}
	}
	if r.Pull != nil {
		request.Pull = &search.Pull{Toward: toward, Share: r.Pull.Share}
	}
	request.Method, request.Start, outcome.Warm = local, warm, true
	return request
}

// Pulled is for a target whose own starts are as good as a prior. It returns the search as it is, unless the request
// has a pull: then it is one by the local method, as from [Request.Search].
func (r *Request) Pulled(request search.Request, local schemas.Method, outcome *Outcome) search.Request {
	if outcome.Searched = true; r.Pull == nil {
		return request
	}
	own := *r
	own.Parameters = request.Parameters
	if warm := own.Search(nil, local, outcome); outcome.Warm {
		request.Method, request.Start, request.Pull = warm.Method, warm.Start, warm.Pull
	}
	return request
}
