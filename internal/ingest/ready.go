package ingest

// Ready reports whether the service takes pushes.
func (l *Live) Ready() bool { return l.catalog.Load() != nil }

// Scanning reports whether files that were there when the service started are still being read. It does not wait for a
// file that may be unfinished, or for a URL.
func (l *Live) Scanning() bool { return l.scanned.Load() < int64(len(l.Sources)) }
