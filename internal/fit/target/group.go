package target

// Merge adds a member's outcome to its group's.
func (o *Outcome) Merge(own *Outcome, member string) {
	for _, row := range own.Parameters {
		row.Member = &member
		o.Parameters = append(o.Parameters, row)
	}
	for _, row := range own.DefaultProbabilities {
		row.Member = &member
		o.DefaultProbabilities = append(o.DefaultProbabilities, row)
	}
	for _, row := range own.Curves {
		row.Member = &member
		o.Curves = append(o.Curves, row)
	}
	for _, row := range own.Residuals {
		row.Member = &member
		o.Residuals = append(o.Residuals, row)
	}
	for _, flag := range own.Flags {
		o.Flag(flag)
	}
	for _, doubt := range own.Doubts {
		o.Doubts = append(o.Doubts, member+": "+doubt)
	}
	o.Rejects, o.RelativeError = append(o.Rejects, own.Rejects...), max(o.RelativeError, own.RelativeError)
	o.Observations, o.Evaluations = o.Observations+own.Observations, o.Evaluations+own.Evaluations
	if o.SearchTime += own.SearchTime; o.DataAsOf.IsZero() || own.DataAsOf.Before(o.DataAsOf) {
		o.DataAsOf = own.DataAsOf
	}
}
