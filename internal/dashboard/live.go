package dashboard

import (
	"compress/gzip"
	"net/http"
	"strconv"
	"time"
)

// writersTurn is the pause after a document is read. Readers hold the tables' lock, and without it many open pages
// could keep the publisher out.
const writersTurn = 50 * time.Millisecond

// site serves a source's documents, reading one at a time.
type site struct {
	*Source
	turn chan struct{}
}

// Routes adds the live pages at /, and their documents under /dashboard/. Every route is a GET.
func (s *Source) Routes(mux *http.ServeMux) {
	live := site{s, make(chan struct{}, 1)}
	mux.HandleFunc("GET /{$}", servePage)
	mux.Handle("GET /dashboard/board", live.serveDocument(func(r *http.Request) (any, error) { return s.board(r.Context()) }))
	mux.Handle("GET /dashboard/entity", live.serveDocument(func(r *http.Request) (any, error) {
		name := r.URL.Query().Get("name")
		documents, err := s.entities(r.Context(), []string{name})
		return documents[name], err
	}))
}

func servePage(w http.ResponseWriter, _ *http.Request) {
	p := &page{shell: loadShell(), About: about{Live: true}}
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.Header().Set("Content-Security-Policy", p.Policy()+"; frame-ancestors 'none'")
	w.Header().Set("Cache-Control", "no-cache")
	_ = p.layout.Execute(w, p) // Whoever asked has gone.
}

// serveDocument answers with a packed document. A page that asks again before the next write costs no reading.
func (s site) serveDocument(read func(*http.Request) (any, error)) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		// The revision is taken first, so that a write during the reading is fetched the next time.
		tag := strconv.Quote(s.Lake.Revision())
		w.Header().Set("Cache-Control", "no-store")
		if r.Header.Get("If-None-Match") == tag {
			w.WriteHeader(http.StatusNotModified)
			return
		}
		select {
		case s.turn <- struct{}{}:
			defer time.AfterFunc(writersTurn, func() { <-s.turn })
		case <-r.Context().Done():
			http.Error(w, "the service is stopping", http.StatusServiceUnavailable)
			return
		}
		var packed []byte
		document, err := read(r)
		if err == nil {
			packed, err = pack(document, gzip.BestSpeed)
		}
		if err != nil {
			http.Error(w, err.Error(), http.StatusServiceUnavailable)
			return
		}
		w.Header().Set("ETag", tag)
		w.Header().Set("Content-Type", "application/gzip")
		_, _ = w.Write(packed) // Whoever asked has gone.
	}
}
