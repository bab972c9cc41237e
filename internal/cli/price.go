package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/url"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"github.com/recal/recal/internal/query"
	"github.com/recal/recal/schemas"
)

// priceTerms are the flags that the HTTP API has too, under the same names.
var priceTerms = []struct{ name, help string }{
	{"type", "the options' `TYPE`: call or put"},
	{"strike", "the options' strikes `K[,K]`"},
	{"expiry", "the options' expiries, as `DATE|YEARS[,...]`"},
	{"style", "the options' `STYLE`: european (default) or american"},
	{"spot", "price the options at the spot `S` (default: the fit's)"},
	{"pricer", "value the options by `NAME`: fourier (default), series, fft or fft_sinh"},
	{"tenor", "the CDS to price, as `TENOR|DATE[,...]`"},
	{"coupon-bp", "give each CDS's upfront at the coupon `BP`"},
	{"recovery", "the recovery `R` in each CDS's payoff (default: the fit's)"},
	{"horizon", "give survival and default probabilities at `YEARS[,YEARS]`"},
	{"measure", "their `MEASURE`: risk_neutral (default) or physical"},
	{"member", "the firm `NAME`, in a fit to several"},
}

func (a *App) priceCommand() *cobra.Command {
	var f flags
	var selector schemas.Selector
	form := url.Values{}
	command := &cobra.Command{
		Use:   "price ENTITY",
		Short: "Price options, CDS and survival under a published fit",
		Long: "Price rebuilds the model that a pricer would get, and prices as of the time of its fit. It reads the output\n" +
			"folder, or NATS if --nats is given.",
		Example: "  recal price GM --type put --strike 20,25 --expiry 2006-06-16\n  recal price DB --tenor 5Y --coupon-bp 100\n" +
			"  recal price SIMULATED --horizon 1,2.5 --measure physical",
		Args: cobra.ExactArgs(1),
		RunE: action(func(ctx context.Context, args []string) error {
			s, err := a.load(&f, nil)
			if err != nil {
				return err
			}
			request, err := query.ParseForm(form)
			if err != nil {
				return usage(err)
			} else if len(request.Options)+len(request.CDS)+len(request.Survival) == 0 {
				return usage(errors.New("there is nothing to price: give --type, --strike and --expiry, or --tenor, or --horizon"))
			}
			request.Selector, request.AsOf = selector, s.asOf
			request.Entity = s.Names().Canonical(args[0])
			return blame(a.price(ctx, s, request, f.nats != ""))
		}),
	}
	set := command.Flags()
	f.bindSelector(set, &selector)
	f.bindAsOf(set, "use the newest fit at a `DATE|TIME`")
	set.BoolVar(&selector.Suspect, "suspect", false, "accept a suspect fit")
	set.BoolVar(&selector.Official, "official", false, "use the official end-of-day mark")
	for _, term := range priceTerms {
		set.Func(term.name, term.help, func(text string) error {
			form.Add(strings.ReplaceAll(term.name, "-", "_"), text)
			return nil
		})
	}
	return command
}

func (a *App) price(ctx context.Context, s *setup, request *schemas.PriceRequest, fromNATS bool) (err error) {
	var desk query.Desk
	if !fromNATS {
		desk.Lake, err = s.openLake()
	} else if desk.Live, err = s.connectAsPricer(); err == nil {
		defer desk.Live.Close()
	}
	if err != nil {
		return err
	}
	prices, err := desk.Price(ctx, a.Models, request)
	if refusal, ok := errors.AsType[*schemas.QueryError](err); ok && !fromNATS && refusal.Code == schemas.CodeNotFound && refusal.Choices == nil {
		return fmt.Errorf("%w in %s; --out names the folder that recal run wrote", err, s.Out)
	} else if err != nil {
		return err
	}
	if query.Stamp(prices, time.Now()); s.json {
		return printJSON(a.Stdout, prices)
	}
	return printPrices(a.Stdout, prices)
}

func printPrices(out io.Writer, prices *schemas.Prices) error {
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintf(w, "%s  %s, run %s\n", printable(title(&schemas.Result{Fit: prices.Fit})), prices.Fit.Status, prices.Fit.RunID)
	if reason := prices.Fit.Reason; reason != nil {
		fmt.Fprintf(w, "  reason: %s\n", printable(*reason))
	}
	if prices.Mark != nil {
		fmt.Fprintf(w, "  %s\n", describeMark(prices.Mark))
	}
	if last := &prices.LastAttempt; last.RunID != prices.Fit.RunID && last.Reason != nil {
		fmt.Fprintf(w, "  last attempt, on %s, %s: %s\n", last.Date, last.Status, printable(*last.Reason))
	}
	printRows(w, "option\tstrike\texpiry\tforward\tprice\timplied vol", prices.Options, func(o schemas.OptionPrice) (string, bool) {
		expiry := fmt.Sprintf("%gy", o.ExpiryYears)
		if o.Expiry != 0 {
			expiry = o.Expiry.String()
		}
		return fmt.Sprintf("%s %s\t%g\t%s\t%.6g\t%.6g\t%s", o.Style, o.Type, o.Strike, expiry, o.Forward, o.Price, percentOrDash(o.ImpliedVol)), o.Extrapolated
	})
	printRows(w, "CDS to\tpar spread\tclean upfront\taccrued\tcash", prices.CDS, func(c schemas.CDSPrice) (string, bool) {
		return fmt.Sprintf("%s\t%.4f bp\t%s\t%s\t%s", c.Maturity, c.ParSpreadBP,
			percentOrDash(c.CleanUpfront), percentOrDash(c.Accrued), percentOrDash(c.CashSettlement)), c.Extrapolated
	})
	printRows(w, "horizon\tmeasure\tsurvival\tPD", prices.Survival, func(s schemas.Survival) (string, bool) {
		return fmt.Sprintf("%gy\t%s\t%.8f\t%.6g", s.HorizonYears, s.Measure, s.Survival, s.PD), s.Extrapolated
	})
	return w.Flush()
}

func printRows[T any](w io.Writer, header string, rows []T, cells func(T) (line string, extrapolated bool)) {
	if len(rows) > 0 {
		fmt.Fprintf(w, "\n  %s\n", header)
	}
	for _, row := range rows {
		line, extrapolated := cells(row)
		if extrapolated {
			line += "\t(extrapolated)"
		}
		fmt.Fprintf(w, "  %s\n", line)
	}
}

func percentOrDash(fraction *float64) string {
	if fraction == nil {
		return absent
	}
	return fmt.Sprintf("%.4f%%", 100**fraction)
}
