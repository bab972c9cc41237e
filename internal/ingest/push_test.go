package ingest

import (
	"bytes"
	"compress/gzip"
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/recal/recal/feeds"
	"github.com/recal/recal/internal/bus/bustest"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/schemas"
)

const spxQuotes = 14_000

// chain returns a push of calls, each with a bid, at strikes from the first on.
func chain(snapshot bool, first, n int, bid float64) string {
	quotes := make([]string, n)
	for i := range quotes {
		quotes[i] = fmt.Sprintf(`{"entity":"SPX","expiry":"2099-06-19","type":"call","strike":%d,"bid":%g,"ask":%g,"spot":5123.41,"root":"SPXW"}`,
			first+i, bid, bid+0.25)
	}
	return fmt.Sprintf(`{"version":1,"snapshot":%t,"options":[%s]}`, snapshot, strings.Join(quotes, ","))
}

func packed(tb testing.TB, text string) []byte {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, err := w.Write([]byte(text))
	must(tb, err)
	must(tb, w.Close())
	return out.Bytes()
}

func TestUpdatesMergeIntoTheChainAndASnapshotReplacesIt(t *testing.T) {
	t.Parallel()
	r := start(t, newBus(t), &Live{})
	first := r.push(chain(true, 10, 3, 1))
	second := r.push(chain(false, 12, 2, 2))
	third := r.push(chain(true, 11, 1, 3))
	r.expect("SPX", target.Options, first.Received.Add(-time.Microsecond), "")
	r.expect("SPX", target.Options, first.Received, "10=1 11=1 12=1")
	r.expect("SPX", target.Options, second.Received, "10=1 11=1 12=2 13=2")
	r.expect("SPX", target.Options, third.Received, "11=3")
}

func TestAPushedCorrectionWinsFromWhenItArrived(t *testing.T) {
	t.Parallel()
	r := start(t, newBus(t), &Live{})
	quote := `{"options":[{"entity":"F","time":"2024-03-04T15:00:00Z","expiry":"2024-06-21","type":"put","strike":10,"bid":%d}]}`
	first := r.push(fmt.Sprintf(quote, 1))
	r.push(fmt.Sprintf(quote, 2))
	r.expect("F", target.Options, first.Received, "10=1")
	r.expect("F", target.Options, time.Now(), "10=2")
}

func TestAFullChainGoesOverNATSPacked(t *testing.T) {
	t.Parallel()
	url := bustest.Server(t)
	r := start(t, bustest.Open(t, url), &Live{})
	conn, err := nats.Connect(url)
	must(t, err)
	defer conn.Close()
	reply, err := conn.Request(schemas.PushSubject("desk.1"), packed(t, chain(true, 1, spxQuotes, 1)), time.Minute)
	must(t, err)
	var receipt schemas.Receipt
	must(t, json.Unmarshal(reply.Data, &receipt))
	v, _ := r.see("SPX", target.Options, time.Now())
	if receipt.Accepted[schemas.KindOptions] != spxQuotes || len(v.Options) != spxQuotes || v.Options[0].Source != "push:desk.1" {
		t.Errorf("the receipt is %+v, and a fit sees %d quotes", receipt, len(v.Options))
	}
}

func TestEachBadRecordIsRejectedWithItsReasonAndTheRestIsKept(t *testing.T) {
	t.Parallel()
	r := start(t, newBus(t), &Live{Service: Service{Reader: Reader{Names: NewNames(map[string][]string{"F": {"ford"}})}}})
	const good = `{"entity":"Ford","tenor":"60m","spread_bp":100}`
	for record, want := range map[string]string{
		`"cds":[%s,{"tenor":"1Y","spread_bp":1}]`:                                                     "missing_value cds: the record has no entity",
		`"cds":[%s,{"entity":"F","tenor":"1Y","spread_bp":-1}]`:                                       "out_of_range spread_bp is -1",
		`"cds":[%s,{"entity":"F","tenor":"soon","spread_bp":1}]`:                                      "is not a tenor",
		`"cds":[%s,{"entity":"F","tenor":"1Y","spread":1}]`:                                           `unknown field "spread"`,
		`"cds":[%s,{"entity":"F","tenor":"1Y","spread_bp":"1"}]`:                                      "spread_bp cannot be a JSON string",
		`"cds":[%s,{"entity":"F","tenor":"1Y","spread_bp":1e999}]`:                                    "malformed_row",
		`"cds":[%s,{"entity":"F","tenor":"1Y","spread_bp":1,"quote_type":"mid"}]`:                     "bad_value quote_type",
		`"cds":[%s,{"entity":"F","tenor":"1Y","spread_bp":1,"time":"2199-01-01T00:00:00Z"}]`:          "in_the_future",
		`"cds":[%s,{"entity":"F","tenor":"1Y","spread_bp":1,"date":"2199-01-01"}]`:                    "in_the_future",
		`"cds":[%s,{"entity":"F","tenor":"1Y","spread_bp":1,"time":"0001-01-01T00:00:00Z"}]`:          "bad_date",
		`"cds":[%s],"options":[{"entity":"F","expiry":"2099-01-16","type":"C","strike":1,"bid":0.5}]`: "bad_value type",
		`"cds":[%s],"rates":[{"tenor":"1Y"}]`:                                                         "the record has no zero_rate",
		`"cds":[%s],"rates":[{"tenor":"1Y","zero_rate":0.04}]`:                                        "not_a_snapshot",
		`"cds":[%s],"balance_sheets":[{"entity":"F","total_liabilities":1}]`:                          "the record has no date",
	} {
		receipt := r.push("{" + fmt.Sprintf(record, good) + "}")
		if len(receipt.Rejects) != 1 || receipt.Accepted[schemas.KindCDS] != 1 ||
			!strings.Contains(fmt.Sprint(receipt.Rejects[0].Reason, " ", receipt.Rejects[0].Detail), want) {
			t.Errorf("%s got %+v, want %s", record, receipt, want)
		}
	}
	r.expect("F", target.CDS, time.Now(), "5Y=100")
}

func TestAPushThatCannotBeTakenSaysWhy(t *testing.T) {
	t.Parallel()
	r := start(t, newBus(t), &Live{Push: PushConfig{MaxBytes: 2000}})
	for _, c := range []struct {
		query, body string
		status      int
		want        string
	}{
		{"", `{"cds":[`, 400, "not a push message"},
		{"", `{"cds":[]} {}`, 400, "more after"},
		{"", `{"quotes":[]}`, 400, `unknown field "quotes"`},
		{"", `{"cds":` + strings.Repeat("[", 100), 400, "nested"},
		{"", `{"version":99}`, 400, "format 99"},
		{"", `{"timezone":"Mars"}`, 400, "not a time zone"},
		{"?snapshto=true", `{}`, 400, "snapshto"},
		{"", `{}`, 422, "no usable record"},
		{"", "tenor,spread_bp\n5Y,100\n", 422, "?entity=NAME"},
		{"", chain(true, 1, 100, 1), 413, "push.max_bytes"},
		{"", string(packed(t, chain(true, 1, 100, 1))), 413, "push.max_bytes"},
	} {
		if receipt, _ := r.post(c.query, c.body); receipt.Status != c.status || !strings.Contains(receipt.Error, c.want) {
			t.Errorf("%.40q got %+v, want %d and %s", c.body, receipt, c.status, c.want)
		}
	}
	if must(t, r.watcher.Sync(t.Context())); len(r.watcher.Batches()) > 0 {
		t.Errorf("the catalog has %v", r.watcher.Batches())
	}
}

func TestTooManyPushesAndAStoppedServiceAskForARetry(t *testing.T) {
	t.Parallel()
	r := start(t, newBus(t), &Live{Push: PushConfig{Rate: 0.01, Burst: 1}})
	r.push(chain(false, 1, 1, 1))
	if receipt, header := r.post("", "{}"); receipt.Status != http.StatusTooManyRequests || header.Get("Retry-After") != "100" {
		t.Errorf("got %+v and %v", receipt, header)
	}
	r.stop()
	if receipt, header := r.post("", "{}"); receipt.Status != http.StatusServiceUnavailable || header.Get("Retry-After") == "" {
		t.Errorf("got %+v and %v", receipt, header)
	}
}

func TestARetryKeepsItsFirstReceiptButAFreshQuoteAtTheSamePriceIsNews(t *testing.T) {
	t.Parallel()
	r := start(t, newBus(t), &Live{})
	for body, repeated := range map[string]bool{
		`{"id":"7","cds":[{"entity":"F","tenor":"5Y","spread_bp":100}]}`:                      true,
		`{"cds":[{"entity":"F","time":"2024-03-04T15:00:00Z","tenor":"5Y","spread_bp":100}]}`: true,
		`{"cds":[{"entity":"F","tenor":"5Y","spread_bp":100}]}`:                               false,
		"entity,tenor,spread_bp\nF,5Y,100\n":                                                  false,
	} {
		if first, second := r.push(body), r.push(body); second.Repeated != repeated || second.Received.Equal(first.Received) != repeated {
			t.Errorf("%s got %+v and then %+v", body, first, second)
		}
	}
}

func TestARetryOfAPushThatWasCutShortKeepsItsTimeOfArrival(t *testing.T) {
	t.Parallel()
	const body = `{"id":"7","cds":[{"entity":"F","tenor":"5Y","spread_bp":100}]}`
	r := start(t, newBus(t), &Live{})
	p := &push{PushTerms: schemas.PushTerms{ID: "7"}, body: []byte(body), arrived: time.Now().UTC().Truncate(time.Second).Add(-time.Minute)}
	p.read = func(context.Context, func(*feeds.Chunk) error) (schemas.Source, error) {
		return schemas.Source{}, context.Canceled
	}
	if _, err := r.storeOnce(t.Context(), p); err == nil {
		t.Fatal("the first try was not cut short")
	}
	if receipt := r.push(body); receipt.Status != http.StatusOK || !receipt.Received.Equal(p.arrived) {
		t.Errorf("a push that first arrived at %s got %+v", p.arrived, receipt)
	}
}

func TestAFileCanBePushedOverHTTP(t *testing.T) {
	t.Parallel()
	r := start(t, newBus(t), &Live{})
	for query, entity := range map[string]string{"?entity=F": "F", "?file=GM_cds.csv": "GM"} {
		receipt, _ := r.post(query, "tenor;spread_bp\n1Y;50,5\n5Y;100\n7Y;-3\n")
		if r.expect(entity, target.CDS, time.Now(), "1Y=50.5 5Y=100"); receipt.Rejected["out_of_range"] != 1 {
			t.Errorf("%s got %+v", query, receipt)
		}
	}
}

func TestAPushIsDatedInItsEntitysZone(t *testing.T) {
	t.Parallel()
	r := start(t, newBus(t), &Live{Zones: map[string]schemas.Zone{"F": schemas.NewYork}})
	quote := `{%s"cds":[{"entity":%q,"time":"2024-03-05T01:0%d:00Z","tenor":"5Y","spread_bp":100}]}`
	r.push(fmt.Sprintf(quote, "", "F", 0))
	r.push(fmt.Sprintf(quote, `"timezone":"America/Chicago",`, "GM", 0))
	must(t, r.catalog.Load().Sync(t.Context()))
	r.push(fmt.Sprintf(quote, "", "GM", 1))
	for _, entity := range []string{"F", "GM"} {
		if v, _ := r.see(entity, target.CDS, time.Now()); v.CDS[0].Date.String() != "2024-03-04" {
			t.Errorf("%s is dated %s", entity, v.CDS[0].Date)
		}
	}
}

func FuzzDecodingAPushNeverPanics(f *testing.F) {
	f.Add([]byte(chain(true, 1, 2, 1)))
	f.Add([]byte(`{"timezone":"UTC","rates":[{"tenor":"1Y","zero_rate":0,"time":"2024-03-04T15:00:00+01:00"},null],"cds":[{"entity":"\u00e9"}]}`))
	f.Fuzz(func(t *testing.T, body []byte) {
		p := &push{body: body}
		if p.decode() == nil {
			_, err := p.read(t.Context(), func(chunk *feeds.Chunk) error {
				feeds.Validate(&chunk.Records)
				_, err := json.Marshal(chunk)
				return err
			})
			must(t, err)
		}
	})
}
