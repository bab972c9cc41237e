package pricers

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"time"

	"github.com/recal/recal/internal/bus/readonly"
	"github.com/recal/recal/internal/query"
	"github.com/recal/recal/schemas"
)

const (
	// heartbeat keeps proxies from closing a quiet watch.
	heartbeat = 15 * time.Second
	// eventTimeout ends a watch whose reader has stopped reading.
	eventTimeout = time.Minute
)

var httpStatus = map[schemas.ErrorCode]int{
	schemas.CodeBadRequest:  http.StatusBadRequest,
	schemas.CodeNotFound:    http.StatusNotFound,
	schemas.CodeNoUsableFit: http.StatusNotFound,
	schemas.CodeAmbiguous:   http.StatusConflict,
	schemas.CodeUnsupported: http.StatusUnprocessableEntity,
	schemas.CodeUnavailable: http.StatusServiceUnavailable,
}

// Routes adds the HTTP API under /v1/. Every route is a GET.
func (s *Service) Routes(mux *http.ServeMux) {
	s.init()
	for _, question := range questions {
		mux.HandleFunc("GET /v1/"+string(question), func(w http.ResponseWriter, r *http.Request) {
			request, err := readForm(r)
			var reply readonly.Reply
			if err == nil {
				reply, err = s.answer(r.Context(), question, request)
			}
			s.respond(w, reply, err)
		})
	}
	mux.HandleFunc("GET /v1/watch", s.watch)
	mux.Handle("GET /v1/schemas/", http.StripPrefix("/v1/schemas/", http.FileServerFS(schemas.JSONSchemas())))
}

func readForm(r *http.Request) (*schemas.PriceRequest, error) {
	values, err := url.ParseQuery(r.URL.RawQuery)
	if err != nil {
		return nil, schemas.CodeBadRequest.Errorf("%v", err)
	}
	return query.ParseForm(values)
}

// body returns a reply, or the refusal that an error calls for, with its status.
func (s *Service) body(reply readonly.Reply, err error) (text []byte, status int) {
	if err == nil {
		if text, err = encode(reply); err == nil {
			return text, http.StatusOK
		}
	}
	refusal := s.refusal(err)
	text, _ = encode(refusal) // A refusal is only text, which always encodes.
	return text, httpStatus[refusal.Error.Code]
}

func (s *Service) respond(w http.ResponseWriter, reply readonly.Reply, err error) {
	text, status := s.body(reply, err)
	w.Header().Set("Content-Type", "application/json")
	w.Header().Set("Cache-Control", "no-store")
	w.WriteHeader(status)
	_, _ = w.Write(append(text, '\n')) // Whoever asked has gone.
}

// watch sends server-sent events named answer and refusal.
func (s *Service) watch(w http.ResponseWriter, r *http.Request) {
	request, err := readForm(r)
	if err == nil && request.AsOf != nil {
		err = schemas.CodeBadRequest.Errorf("as_of: a watch is of the latest fits")
	}
	if err != nil {
		s.respond(w, nil, err)
		return
	}
	ctx, cancel := context.WithCancel(r.Context())
	defer cancel()
	defer context.AfterFunc(s.running, cancel)()

	w.Header().Set("Content-Type", "text/event-stream")
	w.Header().Set("Cache-Control", "no-store")
	events, beat := s.events(ctx, request.Selector), time.NewTicker(heartbeat)
	defer beat.Stop()
	for event, open := ": watching\n\n", true; open && send(w, event) == nil; {
		select {
		case event, open = <-events:
		case <-beat.C:
			event = ": still watching\n\n"
		}
	}
}

func (s *Service) events(ctx context.Context, selector schemas.Selector) <-chan string {
	events := make(chan string)
	go func() {
		defer close(events)
		for answer, err := range s.desk().Watch(ctx, selector) {
			name := "answer"
			text, status := s.body(answer, err)
			if status != http.StatusOK {
				name = "refusal"
			}
			select {
			case events <- fmt.Sprintf("event: %s\ndata: %s\n\n", name, text):
			case <-ctx.Done():
				return
			}
		}
	}()
	return events
}

func send(w http.ResponseWriter, event string) error {
	control := http.NewResponseController(w)
	if err := control.SetWriteDeadline(time.Now().Add(eventTimeout)); err != nil && !errors.Is(err, http.ErrNotSupported) {
		return err
	}
	if _, err := w.Write([]byte(event)); err != nil {
		return err
	}
	return control.Flush()
}
