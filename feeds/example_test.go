package feeds_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/recal/recal/feeds"
)

func Example() {
	dump := feeds.NewWriter(os.Stdout)
	source, err := feeds.Read(context.Background(), "testdata/yahoo_prices/yahoo_ACME_2021-2022.csv", feeds.Options{},
		func(chunk *feeds.Chunk) error { return dump.Write(&chunk.Records) })
	if err != nil {
		log.Fatal(err)
	}
	if err := dump.Flush(); err != nil {
		log.Fatal(err)
	}
	fmt.Println(source.Layout, source.Entities, source.Records, source.Rejected)
	// Output:
	// entity,date,close,market_cap,shares_outstanding,adjusted_close,return,volume,restated_by,restated_to,timezone,time
	// ACME,2021-12-30,10.5,,,9.75,,120000,,2022-01-03,,
	// ACME,2022-01-03,10.75,,,9.98,,98000,,2022-01-03,,
	// yahoo_prices [ACME] 2 map[missing_value:1]
}

func ExampleReadTable() {
	table, err := feeds.ReadTable(context.Background(), "testdata/loans.csv", []feeds.Column{
		{Name: "entity", Headings: []string{"borrower"}, Shape: feeds.Name, Required: true},
		{Name: "lgd", Shape: feeds.Fraction},
	}, feeds.Mapping{})
	if err != nil {
		log.Fatal(err)
	}
	for _, row := range table.Rows {
		fmt.Println(row.Line, row.Texts["entity"], row.Numbers["lgd"])
	}
	fmt.Println(table.Others)
	// Output:
	// 2 ACME 0.45
	// 3 NA 0.6
	// [Desk]
}
