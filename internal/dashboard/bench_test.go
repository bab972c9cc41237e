package dashboard

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/recal/recal/internal/lake/laketest"
	"github.com/recal/recal/schemas"
)

// benchmarkDocument times a live document over tables in which the firms take turns, as they do when fitted daily.
func benchmarkDocument(b *testing.B, firms, days int, path string) {
	var results []schemas.Result
	for day := range days {
		for i := range firms {
			results = append(results, laketest.Merton(fmt.Sprint("F", i), day*7/5, 0))
		}
	}
	source := newSource(b, results...)
	for b.Loop() {
		mux, response := http.NewServeMux(), httptest.NewRecorder()
		source.Routes(mux)
		if mux.ServeHTTP(response, httptest.NewRequest(http.MethodGet, path, nil)); response.Code != http.StatusOK {
			b.Fatal(response.Body)
		}
	}
}

func BenchmarkBoardOf500NamesWithAYearEach(b *testing.B) {
	benchmarkDocument(b, 500, 261, "/dashboard/board")
}

func BenchmarkHistoryOf18YearsAmong20Firms(b *testing.B) {
	benchmarkDocument(b, 20, 18*261, "/dashboard/entity?name=F7")
}
