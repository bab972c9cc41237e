package feeds_test

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"github.com/recal/recal/feeds"
	"github.com/recal/recal/schemas"
)

func BenchmarkReadOptions(b *testing.B) {
	const rows = 200_000
	start := schemas.NewDate(2020, 1, 2)
	american := func(d schemas.Date) string {
		year, month, day := d.Civil()
		return fmt.Sprintf("%02d/%02d/%d", month, day, year)
	}
	compact := func(d schemas.Date) string { return strings.ReplaceAll(d.String(), "-", "") }
	tradingDay := func(i int) schemas.Date { return start + schemas.Date(7*(i/8000)) }
	native := func(spell func(schemas.Date) string) func(int, schemas.Date, int) string {
		return func(i int, expiry schemas.Date, strike int) string {
			return fmt.Sprintf("SPX,%s,%s,%s,%d,%d.15,%[5]d.45,3257.85,european\n",
				spell(start+schemas.Date(i/8000)), spell(expiry), [...]string{"call", "put"}[i%2], strike, 1+i%900)
		}
	}
	for _, c := range []struct {
		name, header string
		row          func(i int, expiry schemas.Date, strike int) string
	}{
		{"native", "entity,date,expiry,type,strike,bid,ask,spot,style\n", native(schemas.Date.String)},
		{"native_two_passes", "entity,date,expiry,type,strike,bid,ask,spot,style\n", native(american)},
		{"optionmetrics", "secid,date,symbol,exdate,cp_flag,strike_price,best_bid,best_offer,volume,open_interest,impl_volatility,ticker\n",
			func(i int, expiry schemas.Date, strike int) string {
				return fmt.Sprintf("108105,%s,SPXW %s%c%d000,%s,%[3]c,%[4]d000,%[6]d.15,%[6]d.45,19,44,0.3608,SPX\n",
					compact(tradingDay(i)), compact(expiry)[2:], "CP"[i%2], strike, compact(expiry), 1+i%900)
			}},
		{"historicaloptiondata", "underlying,underlying_last,exchange,optionroot,optionext,type,expiration,quotedate,strike,last,bid,ask,volume,openinterest\n",
			func(i int, expiry schemas.Date, strike int) string {
				return fmt.Sprintf("SPX,3257.85,*,SPXW%s%c%05d000,,%s,%s,%s,%[3]d,72.1,%[7]d.15,%[7]d.45,19,44\n",
					compact(expiry)[2:], "CP"[i%2], strike, [...]string{"call", "put"}[i%2], american(expiry), american(tradingDay(i)), 1+i%900)
			}},
		{"cboe_quotedata", "^SPX (Index),3257.85,0\nJan 02 2020 @ 16:15 ET\n" +
			"Expiration Date,Calls,Last Sale,Net,Bid,Ask,Vol,IV,Delta,Gamma,Open Int,Strike,Puts,Last Sale,Net,Bid,Ask,Vol,IV,Delta,Gamma,Open Int\n",
			func(i int, expiry schemas.Date, strike int) string {
				year, month, day := expiry.Civil()
				side := func(letter string) string {
					return fmt.Sprintf("SPXW%02d%02d%02d%s%05d000,72.1,-10.8,%d.15,%[6]d.45,19,0.3608,0.9957,0.0004,44", year%100, month, day, letter, strike, 1+i%900)
				}
				return fmt.Sprintf("%s,%s,%d.000,%s\n", american(expiry), side("C"), strike, side("P"))
			}},
	} {
		b.Run(c.name, func(b *testing.B) {
			text := bytes.NewBufferString(c.header)
			for i := range rows {
				text.WriteString(c.row(i, start+schemas.Date(60+7*(i/200%40)), 2000+5*(i%200)))
			}
			path := save(b, "options.csv", text.Bytes())
			b.SetBytes(int64(text.Len()))
			b.ReportAllocs()
			for b.Loop() {
				source, err := feeds.Read(b.Context(), path, feeds.Options{}, func(*feeds.Chunk) error { return nil })
				if err != nil || source.Records < rows {
					b.Fatal(source, err)
				}
			}
			b.ReportMetric(float64(rows*b.N)/b.Elapsed().Seconds(), "rows/s")
		})
	}
}
