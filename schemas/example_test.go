package schemas_test

import (
	"encoding/json"
	"fmt"
	"log"

	"github.com/recal/recal/schemas"
)

func ExamplePush() {
	push := schemas.Push{Message: schemas.Message{Version: schemas.Version}}
	push.CDS = []schemas.CDSQuote{{
		Stamp: schemas.Stamp{Entity: "ACME", Date: schemas.NewDate(2024, 3, 11)},
		Tenor: "5Y", QuoteType: schemas.ParSpread, SpreadBP: new(125.0),
	}}
	body, err := json.Marshal(push)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(schemas.PushSubject("desk"))
	fmt.Println(string(body))
	// Output:
	// recal.v1.quotes.desk
	// {"version":1,"cds":[{"entity":"ACME","date":"2024-03-11","tenor":"5Y","spread_bp":125,"quote_type":"par"}]}
}

func ExampleLatestKey() {
	fmt.Println(schemas.LatestKey("BRK.B", "", "heston-options"))
	// Output: BRK=2EB.=.heston-options
}
