// Package pricers is the service that answers pricers in plain JSON, on NATS and over HTTP.
package pricers

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"sync"
	"time"

	"github.com/recal/recal/internal/bus"
	"github.com/recal/recal/internal/bus/readonly"
	"github.com/recal/recal/internal/fit"
	"github.com/recal/recal/internal/lake"
	"github.com/recal/recal/internal/query"
	"github.com/recal/recal/schemas"
)

// answerTimeout bounds the work on one question.
const answerTimeout = time.Minute

var questions = []schemas.Question{schemas.AskLatest, schemas.AskList, schemas.AskAsOf, schemas.AskHistory, schemas.AskPrice}

// Service answers from the latest values and the tables, and changes neither.
type Service struct {
	Bus  *bus.Bus
	Lake *lake.Lake
	Log  *slog.Logger

	once sync.Once
	// running ends when Run does, and the HTTP watches with it, so that they do not hold up a shutdown.
	running context.Context
	stop    context.CancelFunc
}

func (s *Service) init() {
	s.once.Do(func() { s.running, s.stop = context.WithCancel(context.Background()) })
}

// Run answers on NATS until ctx ends. Any number of replicas may run.
func (s *Service) Run(ctx context.Context) error {
	s.init()
	defer s.stop()
	return s.Bus.AnswerQueries(ctx, s.answerJSON)
}

func (s *Service) desk() query.Desk { return query.Desk{Live: s.Bus.Reader(), Lake: s.Lake} }

func (s *Service) answerJSON(ctx context.Context, question schemas.Question, body []byte, limit int) []byte {
	request, err := decodeRequest(body)
	var reply readonly.Reply
	if err == nil {
		reply, err = s.answer(ctx, question, request)
	}
	var text []byte
	if err == nil {
		text, err = encodeWithin(reply, limit)
	}
	if err != nil {
		text, _ = encode(s.refusal(err)) // A refusal is only text, which always encodes.
	}
	return text
}

func decodeRequest(body []byte) (*schemas.PriceRequest, error) {
	request := new(schemas.PriceRequest)
	decoder := json.NewDecoder(bytes.NewReader(body))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(request); err != nil && len(body) > 0 {
		return nil, schemas.CodeBadRequest.Errorf("the request does not fit its schema: %v", err)
	}
	if request.Version > schemas.Version {
		return nil, schemas.CodeBadRequest.Errorf("the request has format %d and this service reads format %d", request.Version, schemas.Version)
	}
	return request, nil
}

func (s *Service) answer(ctx context.Context, question schemas.Question, request *schemas.PriceRequest) (_ readonly.Reply, err error) {
	defer func() {
		if value := recover(); value != nil {
			err = fmt.Errorf("internal error (panic): %v", value)
		}
	}()
	ctx, cancel := context.WithTimeout(ctx, answerTimeout)
	defer cancel()
	switch desk := s.desk(); question {
	case schemas.AskLatest, schemas.AskAsOf:
		if (request.AsOf != nil) != (question == schemas.AskAsOf) {
			return nil, schemas.CodeBadRequest.Errorf("as_of: the question as-of needs it, and latest does not take it")
		}
		return desk.Answer(ctx, request.Query)
	case schemas.AskList:
		return desk.List(ctx, request.Query)
	case schemas.AskHistory:
		return desk.History(ctx, request.Query)
	case schemas.AskPrice:
		return desk.Price(ctx, fit.Models, request)
	}
	return nil, schemas.CodeBadRequest.Errorf("%q is not one of the questions %v", question, questions)
}

// refusal keeps the cause of a fault, which may name paths and hosts, for the log.
func (s *Service) refusal(err error) *schemas.Refusal {
	refusal, ok := errors.AsType[*schemas.QueryError](err)
	if !ok {
		if !errors.Is(err, context.Canceled) {
			s.Log.Error("cannot answer a pricer", "error", err)
		}
		refusal = schemas.CodeUnavailable.Errorf("the service cannot answer at present; its log says why")
	}
	return &schemas.Refusal{Error: refusal}
}

func encode(reply readonly.Reply) ([]byte, error) {
	query.Stamp(reply, time.Now())
	return json.Marshal(reply)
}

// encodeWithin shortens a page of history until it fits in one message.
func encodeWithin(reply readonly.Reply, limit int) ([]byte, error) {
	for {
		text, err := encode(reply)
		if err != nil || len(text) <= limit {
			return text, err
		}
		page, ok := reply.(*schemas.History)
		if !ok || len(page.Results) < 2 {
			return nil, schemas.CodeBadRequest.Errorf("the reply is %d bytes and NATS carries %d; ask for less, or over HTTP", len(text), limit)
		}
		half := len(page.Results) / 2
		page.Results, page.Next = page.Results[:half], &page.Results[half].AsOf
	}
}
