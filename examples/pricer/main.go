// Pricer prints an at-the-money call or a five-year CDS under each fit that recal publishes, as the fits arrive.
//
//	go run ./cmd/recal run examples/quickstart
//	go run ./examples/pricer -from out
//	go run ./examples/pricer -from nats://127.0.0.1:4222 -entity SPX
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"time"

	"github.com/recal/recal/client"
	"github.com/recal/recal/schemas"
)

func main() {
	from := flag.String("from", "out", "an output folder, or a nats:// URL")
	entity := flag.String("entity", "*", "the entities to follow")
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := run(ctx, os.Stdout, *from, *entity)
	if stop(); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func open(from string) (*client.Client, error) {
	if strings.HasPrefix(from, "nats://") || strings.HasPrefix(from, "tls://") {
		return client.Connect(from)
	}
	return client.Open(from)
}

func run(ctx context.Context, out io.Writer, from, entity string) error {
	c, err := open(from)
	if err != nil {
		return err
	}
	defer c.Close()
	for fit, err := range c.Watch(ctx, client.Selector{Entity: entity, Model: "*"}) {
		if errors.Is(err, client.ErrNoUsableFit) {
			fmt.Fprintln(out, err)
			continue
		} else if err != nil {
			return err
		}
		quote, err := price(fit)
		if err != nil {
			quote = err.Error()
		}
		if last := fit.LastAttempt; last.Status == schemas.Failed {
			quote += "; the last attempt failed: " + *last.Reason
		}
		fmt.Fprintf(out, "%s %s, quotes %s old: %s\n", fit.Entity, fit.Model, fit.Age(time.Now()).Round(time.Second), quote)
	}
	return nil
}

func price(fit *client.Fit) (string, error) {
	model, err := client.Rebuild(&fit.Result)
	if err != nil {
		return "", err
	}
	if spot, ok := fit.Parameter("spot"); ok {
		call, err := model.Option(schemas.OptionTerms{Type: schemas.Call, Strike: spot, ExpiryYears: 0.5})
		return fmt.Sprintf("the six-month call at %g is worth %.4f", spot, call.Price), err
	}
	cds, err := model.CDS(schemas.CDSTerms{Tenor: "5Y"})
	return fmt.Sprintf("the five-year CDS is at %.2f bp", cds.ParSpreadBP), err
}
