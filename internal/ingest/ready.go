package ingest

// Ready reports whether the service takes pushes.
func (l *Live) Ready() bool { return l.catalog.Load() != nil }
