package cell

import (
	"math"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/text/language"
	"golang.org/x/text/message"
	"golang.org/x/text/number"
	"pgregory.net/rapid"

	"github.com/recal/recal/internal/testenv"
)

var pointNumbers = map[string]float64{
	"1,234.5": 1234.5, "2,18,465": 218465, "1'234": 1234, "1\u202f234": 1234, "$216.98": 216.98, "US$ 5": 5, "5 EUR": 5, "₹7": 7,
	"(1,000)": -1000, "($5)": -5, "-$5": -5, "−3": -3, "3-": -3, "+7.24": 7.24, ".5": 0.5, "5.": 5, "１２": 12,
	"14.05%": 0.1405, "25 bps": 0.0025, "51.34M": 51_340_000, "2k": 2000, "1.5bn": 1.5e9, "1.1e-05": 0.000011,
}

func TestNumbersAreReadInEverySpelling(t *testing.T) {
	swap := strings.NewReplacer(".", ",", ",", ".")
	for text, want := range pointNumbers {
		for mark, text := range map[Mark]string{Point: text, Comma: swap.Replace(text)} {
			if n, ok := ParseNumber(text, mark); !ok || n.Float(n.Unit.Exponent()) != want {
				t.Errorf("%q is %v, %t; want %v", text, n.Float(n.Unit.Exponent()), ok, want)
			}
		}
	}
}

func TestNearNumbersAreRefused(t *testing.T) {
	for _, text := range []string{"", "-", "1,5", "12,34", "0,123", "1,2345", "1.2.3", "--5", "(-5)", "(5", "about 5", "5 x", "37 x 42",
		"0x10", "1_000", "Inf", "NaN", "1e", "2024-01-31", "5Y", "<5", "1/2"} {
		if n, ok := ParseNumber(text, Point); ok {
			t.Errorf("%q is read as %v", text, n.Float(0))
		}
	}
}

func TestAChangeOfUnitAddsNoRoundingError(t *testing.T) {
	testenv.Check(t, func(t *rapid.T) {
		basisPoints := float64(rapid.IntRange(0, 100_000).Draw(t, "bp"))
		if n, _ := ParseNumber(strconv.FormatFloat(basisPoints/100, 'f', 2, 64), Point); n.Float(2) != basisPoints {
			t.Fatalf("got %v", n.Float(2))
		}
	})
}

func TestEveryFloatReadsBackExactly(t *testing.T) {
	testenv.Check(t, func(t *rapid.T) {
		want := rapid.Float64Range(-1e300, 1e300).Draw(t, "value")
		if n, ok := ParseNumber(strconv.FormatFloat(want, 'g', -1, 64), Point); !ok || n.Float(0) != want {
			t.Fatalf("got %v", n.Float(0))
		}
	})
}

func TestNumbersReadBackFromTheirLocales(t *testing.T) {
	marks := map[string]Mark{"en-US": Point, "en-IN": Point, "de-CH": Point, "de-DE": Comma, "fr-FR": Comma, "sv-SE": Comma}
	testenv.Check(t, func(t *rapid.T) {
		want := float64(rapid.Int64Range(-1e13, 1e13).Draw(t, "cents")) / 100
		for locale, mark := range marks {
			text := message.NewPrinter(language.MustParse(locale)).Sprint(number.Decimal(want, number.Scale(2)))
			own, _ := MarkOf(text)
			if n, _ := ParseNumber(text, mark); n.Float(0) != want || own != mark {
				t.Fatalf("%q is %v with the mark %q", text, n.Float(0), own)
			}
		}
	})
}

func FuzzParseNumber(f *testing.F) {
	for text := range pointNumbers {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		n, ok := ParseNumber(text, Point)
		want, err := strconv.ParseFloat(text, 64)
		if got := n.Float(0); ok && err == nil && math.Abs(got-want) > 1e-15*math.Abs(want)+math.SmallestNonzeroFloat64 {
			t.Errorf("got %v, want %v", got, want)
		}
	})
}
