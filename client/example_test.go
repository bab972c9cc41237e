package client_test

import (
	"context"
	"encoding/json"
	"fmt"
	"log"
	"time"

	"github.com/recal/recal/client"
	"github.com/recal/recal/schemas"
)

func ExampleClient_Watch() {
	c, err := client.Connect("nats://127.0.0.1:4222")
	if err != nil {
		log.Fatal(err)
	}
	defer c.Close()
	for fit, err := range c.Watch(context.Background(), client.Selector{Entity: "SPX", Model: "heston"}) {
		if err != nil {
			log.Print(err)
			continue
		}
		fmt.Println(fit.AsOf, fit.Age(time.Now()), fit.LastAttempt.Status)
	}
}

func ExampleRebuild() {
	// A result comes from a Client or, as here, from the JSON that recal show prints.
	const published = `{
		"entity": "ACME", "date": "2024-03-11", "status": "ok", "settings": "{\"model\": \"hazard\", \"fit\": \"cds\"}",
		"parameters": [{"name": "recovery", "value": 0.4}],
		"curves": [{"kind": "survival", "knot_date": "2029-03-10", "years": 5, "value": 0.9}]}`
	var result schemas.Result
	if err := json.Unmarshal([]byte(published), &result); err != nil {
		log.Fatal(err)
	}
	model, err := client.Rebuild(&result)
	if err != nil {
		log.Fatal(err)
	}
	survival, _ := model.Survival(2.5, schemas.RiskNeutral)
	cds, _ := model.CDS(schemas.CDSTerms{Tenor: "5Y"})
	fmt.Printf("survival %.4f, par spread %.0f bp to %s\n", survival.Survival, cds.ParSpreadBP, cds.Maturity)
	// Output: survival 0.9487, par spread 125 bp to 2028-12-20
}

func ExampleFit_MemberParameter() {
	pair := client.Fit{Result: schemas.Result{Parameters: []schemas.Parameter{
		{Name: "recovery", Value: 0.4},
		{Name: "leverage", Value: 0.8, Member: new("GM")},
		{Name: "leverage", Value: 0.7, Member: new("F")},
	}}}
	for _, firm := range pair.MemberNames() {
		leverage, _ := pair.MemberParameter(firm, "leverage")
		recovery, _ := pair.MemberParameter(firm, "recovery")
		fmt.Println(firm, leverage, recovery)
	}
	fmt.Println(pair.Parameter("leverage"))
	// Output:
	// GM 0.8 0.4
	// F 0.7 0.4
	// 0 false
}
