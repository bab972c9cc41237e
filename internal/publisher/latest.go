package publisher

import "github.com/recal/recal/schemas"

// advance folds a result into its latest value, and reports whether that changed. Results of different times may
// come in any order, and a result of the same time is a correction.
func advance(latest *schemas.Latest, result *schemas.Result) (changed bool) {
	supersedes := func(old *schemas.Fit) bool { return old.RunID != result.RunID && !result.AsOf.Before(old.AsOf) }
	if supersedes(&latest.LastAttempt) {
		latest.LastAttempt, changed = result.Fit, true
	}
	slim := *result
	slim.Residuals, slim.Rejects = nil, nil
	if latest.OK != nil && !supersedes(&latest.OK.Fit) {
		return changed
	}
	overtakesSuspect := latest.Suspect == nil || supersedes(&latest.Suspect.Fit)
	switch {
	case result.Status == schemas.OK:
		if latest.OK = &slim; overtakesSuspect {
			latest.Suspect = nil
		}
		return true
	case result.Status == schemas.Suspect && overtakesSuspect:
		latest.Suspect = &slim
		return true
	}
	return changed
}
