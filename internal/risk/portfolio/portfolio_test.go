package portfolio

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/recal/recal/internal/fit/fittest"
	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/risk"
	"github.com/recal/recal/internal/risk/risktest"
	"github.com/recal/recal/internal/testenv"
	"github.com/recal/recal/schemas"
)

type change func(*Settings)

func correlated(s *Settings) { s.AssetCorrelation = new(0.2) }

func sectoral(s *Settings) { s.SectorVariance = new(1.0) }

func by(method Method) change { return func(s *Settings) { s.Method = method } }

func matrix(t *testing.T, text string) change {
	return func(s *Settings) { s.Correlations = risktest.File(t, text) }
}

func try(t *testing.T, source *risktest.Source, text string, changes ...change) (*risk.Report, error) {
	t.Helper()
	analysis, _ := Kind.New([]string{risktest.File(t, text)})
	for _, apply := range changes {
		apply(analysis.(*Settings))
	}
	return source.Run(t, analysis)
}

func run(t *testing.T, source *risktest.Source, text string, changes ...change) *risk.Report {
	t.Helper()
	report, err := try(t, source, text, changes...)
	if err != nil {
		t.Fatal(err)
	}
	return report
}

func values(t *testing.T, report *risk.Report, section, name string) (values []float64) {
	t.Helper()
	for _, figure := range risktest.Figures(t, report, section, name) {
		values = append(values, figure.Value)
	}
	return values
}

func mustSay(t *testing.T, report *risk.Report, parts ...string) {
	t.Helper()
	text := strings.Join(report.Notes, "\n")
	if report.Reason != nil {
		text += "\nsuspect: " + *report.Reason
	}
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from:\n%s", part, text)
		}
	}
}

var noFits = new(risktest.Source)

func TestADesksFileIsReadAsSaved(t *testing.T) {
	desk := run(t, noFits, "Obligor;Desk;EAD (m);Recovery Rate (%);PD (bp);Rho\n"+
		"Alpha;x;1,5;50;100;0,2\nBeta;y;2;60;200;0,1\nAlpha;y;0,5;30;;\nTotal;;4;;;\n")
	plain := run(t, noFits, "entity,exposure,lgd,pd,asset_correlation\nAlpha,2e6,0.55,0.01,0.2\nBeta,2e6,0.4,0.02,0.1\n")
	if got, want := values(t, desk, "contributions", "es"), values(t, plain, "contributions", "es"); !floats.EqualApprox(got, want, 1e-9) {
		t.Errorf("got %v, want %v", got, want)
	}
	mustSay(t, desk, "line 5 is the total", "not used: Desk")
}

func TestHeadingsThatLeaveNoDoubtAreTaken(t *testing.T) {
	ignoring := func(s *Settings) { s.Read.Ignore = []string{"Downturn LGD"} }
	for _, text := range []string{
		"Ticker,Exposure,Prob of Default (%),Downturn LGD\nA,100,2,0.9\n",
		"Ticker,Exposure,PD 5Y,PD (1Y)\nA,100,9%,2%\n",
		"Ticker,Exposure,12-month PD (bp),Side\nA,100,200,Long\n",
		"Ticker,Name,Exposure,PD,Country,Trade,Account,Day count,Interest rate\nA,3,100,2%,1,7,8,ACT/360,5%\n",
	} {
		if got := values(t, run(t, noFits, text, correlated, ignoring), "summary", "expected_loss")[0]; math.Abs(got-1.2) > 1e-9 {
			t.Errorf("%s: the expected loss is %g", text, got)
		}
	}
}

func TestALossThatFallsWithTheHorizonIsSuspect(t *testing.T) {
	var source risktest.Source
	c := fittest.New(t, "A", "merton", target.Equity, fittest.Monday)
	c.Settings.SharpeRatio, c.Settings.Fix = 1, map[string]float64{"asset_vol": 0.8}
	source.Add(t, c)
	var highest, last float64
	for _, p := range source.Results[0].DefaultProbabilities {
		if p.Measure == schemas.Physical {
			highest, last = max(highest, p.PD), p.PD
		}
	}
	report := run(t, &source, "entity,exposure,lgd\nA,1,1\n", correlated, func(s *Settings) { s.Horizon = 10 })
	if got := values(t, report, "summary", "expected_loss")[0]; math.Abs(got/last-1) > 1e-9 || report.Status != schemas.Suspect {
		t.Errorf("got %g, %s, where the fit's probabilities fall from %g to %g", got, report.Status, highest, last)
	}
}

func TestEntityAndExposureSufficeAfterEquityFits(t *testing.T) {
	var source risktest.Source
	twin := func(name string) *fittest.Case { return fittest.New(t, name, "merton", target.Equity, fittest.Monday) }
	source.Add(t, twin("A"), twin("B"))
	report := run(t, &source, "ticker,notional\nA,100\nB,50\n", func(s *Settings) { s.Horizon = 5 })
	mustSay(t, report, "no lgd it is 0.6", "estimated from the returns")
	published := source.Results[0].DefaultProbabilities
	i := slices.IndexFunc(published, func(p schemas.DefaultProbability) bool { return p.Measure == schemas.Physical && p.HorizonYears == 5 })
	if got, want := values(t, report, "summary", "expected_loss")[0], 90*published[i].PD; math.Abs(got/want-1) > 1e-9 || len(report.RunIDs) != 2 {
		t.Errorf("got %v from %v, want %v", got, report.RunIDs, want)
	}
	if got := values(t, report, "names", "asset_correlation"); got[0] < 0.95 {
		t.Errorf("two firms with one history have the correlations %v", got)
	}
}

func TestFitsThatCannotServeAreRefused(t *testing.T) {
	var source risktest.Source
	source.Add(t, fittest.New(t, "CDS", "hazard", target.CDS, fittest.Monday), fittest.New(t, "OLD", "hazard", target.CDS, fittest.Monday-28),
		fittest.New(t, "BB", "hazard", target.DefaultRates, fittest.Monday))
	for text, want := range map[string]string{
		"entity,exposure\nCDS,1\nXYZ,1\n":             "XYZ has no published fit",
		"entity,exposure\nCDS,1\nOLD,1\n":             "the fit of OLD is stale",
		"entity,exposure,rating\nCDS,1,\nLOAN,1,BB\n": "the fits mix measures",
		"entity,exposure,pd\nCDS,1,\nLOAN,1,0.1\n":    "give asset_correlation",
	} {
		if _, err := try(t, &source, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestRatingsGiveABESQPoolItsExpectedLoss(t *testing.T) {
	var source risktest.Source
	source.Add(t, fittest.New(t, "BB", "besq_factor", target.DefaultRates, fittest.Monday))
	report := run(t, &source, "rating,exposure,lgd\nBB,600,1\nBB,800,0.5\n", by(BESQPool), func(s *Settings) { s.Horizon = 3 })
	if got, want := values(t, report, "summary", "expected_loss")[0], 1000*values(t, report, "names", "pd")[0]; math.Abs(got/want-1) > 1e-5 || want < 10 {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestEverySourceOfCorrelationGivesTheSameLaw(t *testing.T) {
	const names = "entity,exposure,pd\nA,1,0.05\nB,2,0.1\nC,4,0.02\n"
	lower := matrix(t, ",C,B,A,D\nC,1,,,\nB,0.2,1,,\nA,0.2,0.2,1,\nD,0,0,0,1\n")
	want := values(t, run(t, noFits, names, correlated), "tail", "es")
	for name, report := range map[string]*risk.Report{
		"a matrix":               run(t, noFits, names, lower),
		"a matrix of one factor": run(t, noFits, names, lower, by(OneFactor)),
		"loadings":               run(t, noFits, "entity,exposure,pd,loading_eu,Factor 2\nA,1,0.05,0.4,0.2\nB,2,0.1,0.4,0.2\nC,4,0.02,0.4,0.2\n"),
	} {
		for k, got := range risktest.Figures(t, report, "tail", "es") {
			if (got.StdError == nil) != (name == "a matrix of one factor") {
				t.Fatalf("%s: the error is %v", name, got.StdError)
			}
			if gap := math.Abs(got.Value - want[k]); gap > 1e-6 && (got.StdError == nil || gap > 4**got.StdError) {
				t.Errorf("%s: got %v, want %v", name, got.Value, want[k])
			}
		}
	}
}

func TestSectorsMayBeNamedOrWeighted(t *testing.T) {
	own := func(s *Settings) { s.SectorVariances, s.CommonVariance = map[string]float64{"oil": 2}, 0.1 }
	named := run(t, noFits, "entity,exposure,lgd,pd,count,industry\nA,100,1,0.01,100,oil\nB,100,1,0.02,50,retail\n", sectoral, own)
	weighted := run(t, noFits, "entity,exposure,lgd,pd,count,sector_retail,sector_oil\nA,100,1,0.01,100,,1\nB,100,1,0.02,50,1,0\n", sectoral, own)
	if got, want := values(t, named, "tail", "diversification_ratio"), values(t, weighted, "tail", "diversification_ratio"); !floats.EqualApprox(got, want, 1e-9) {
		t.Errorf("got %v and %v", got, want)
	}
	if got, want := values(t, named, "summary", "std_dev")[0], math.Sqrt(1+4+2*1+1*4+0.1*9); math.Abs(got-want) > 1e-12 {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestALineIsDrawnMoreWhenDefaultsAreMany(t *testing.T) {
	atRisk := func(correlation float64) float64 {
		const lines = "entity,limit,drawn,pd\nA,100,40,0.02\n"
		return values(t, run(t, noFits, lines, correlated, by(LargePool), func(s *Settings) { s.DrawCorrelation = &correlation }), "tail", "var")[2]
	}
	// At 99.9% the factor is -3.0902, and the share of the rest that is drawn is N(3.0902/3) = 0.8485.
	if got, want := atRisk(0.2)/atRisk(0), (40+60*0.8485)/70; math.Abs(got-want) > 1e-4 {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestAnApproximationOutOfItsDepthIsSuspect(t *testing.T) {
	const lumpy = "entity,exposure,pd\nA,1,0.6\nB,2,0.01\n"
	mustSay(t, run(t, noFits, lumpy, correlated, by(Granularity)), "suspect: the granularity adjustment")
	mustSay(t, run(t, noFits, lumpy, sectoral), "suspect: Poisson defaults overstate")
	mustSay(t, run(t, noFits, lumpy, sectoral, func(s *Settings) { s.Defaults = Bernoulli }), "suspect: some PDs times their factors pass 1")
	mustSay(t, run(t, noFits, lumpy, correlated, by(MultiFactor), func(s *Settings) { s.Paths = 2000 }), "suspect: only 2 of the paths")
}

func TestMistakesAreNamed(t *testing.T) {
	const head, three = "entity,exposure,pd,", "entity,exposure,pd\nA,1,0.1\nB,1,0.1\nC,1,0.1\n"
	for _, c := range []struct {
		text   string
		change change
		want   string
	}{
		{head + "lgd\nA,1,0.1,45\n", correlated, `line 2: lgd: 45 is not a fraction; for 45% write 0.45, or head the column "lgd (%)"`},
		{head + "lgd,recovery\nA,1,0.1,0.4,0.4\n", correlated, "line 2: recovery: 0.4 and the lgd 0.4 do not add up to 1"},
		{head + "lgd_std_dev\nA,1,0.1,0.5\n", correlated, "line 2: lgd_std_dev: 0.5 is too much"},
		{head + "count\nA,1,0.1,2.5\n", correlated, "line 2: count: 2.5 is not a whole number"},
		{head + "ccy\nA,1,0.1,USD\nB,1,0.1,EUR\n", correlated, "line 3: currency: it is EUR here and USD on line 2"},
		{head + "rho\nA,1,0.1,0.2\nB,1,0.1,\n", by(Auto), "line 3: asset_correlation: there is none"},
		{head + "factor_1,factor_2\nA,1,0.1,0.8,0.8\n", by(Auto), "the squares of the loadings add up to 1.28"},
		{head + "loading\nA,1,0.1,-0.3\n", by(LargePool), "the loading of A is -0.3"},
		{head + "sector_a,sector_b\nA,1,0.1,0.8,0.8\n", sectoral, "line 2: sector weights: they add up to 1.6"},
		{"entity,exposure,pd\nA,1,0.1\nA,1,0.2\n", correlated, "line 3: pd: it is 0.2 here and 0.1 on line 2"},
		{"entity,exposure,pd\nA,-1,0.1\n", correlated, "line 2: exposure: -1 is negative"},
		{"entity,limit,drawn,pd\nA,2,1,0.1\n", correlated, "set draw_correlation"},
		{"entity,pd\nA,0.1\n", correlated, "no column of exposures"},
		{head + "Loss Given Defualt\nA,1,0.1,20%\n", correlated, `no column lgd, and "Loss Given Defualt" resembles that; use it with --set "read.columns.lgd=`},
		{head + "LDG\nA,1,0.1,20%\n", correlated, "no column lgd"},
		{head + "Asset Corr\nA,1,0.1,20%\n", correlated, "--set \"read.ignore=Asset Corr\""},
		{head + "Side\nA,1,0.1,Long\nB,1,0.1,Short\n", correlated, `line 3: direction: "Short" is not long`},
		{head + "Way\nA,1,0.1,Long\nB,1,0.1,Short\n", correlated, `"Way" holds directions`},
		{"entity,exposure,PD 5Y\nA,1,0.1\n", correlated, "give --horizon 5"},
		{"entity,exposure,Mine 5Y\nA,1,0.1\n", func(s *Settings) { s.Read.Columns = map[string]string{"pd": "Mine 5Y"} }, "give --horizon 5"},
		{three, by(Auto), "give asset_correlation"},
		{three, by(CreditRiskPlus), "sector_variance: give that of the sector"},
		{three, func(s *Settings) { s.Confidence = []float64{99.9} }, "confidence: 99.9 is not a fraction; for 99.9% write 0.999"},
		{three, func(s *Settings) { correlated(s); sectoral(s) }, "asset_correlation: the method creditrisk_plus has no use for it"},
		{three, func(s *Settings) { s.Method, s.LGDStdDev = OneFactor, 0.1 }, "use multi_factor"},
		{three, matrix(t, ",A,B,C\nA,1,.9,.9\nB,.9,1,-.9\nC,.9,-.9,1\n"), "not positive definite: its least eigenvalue is -0.8"},
		{three, matrix(t, ",A,B,C\nA,1,.1,.1\nB,.2,1,.1\nC,.1,.1,1\n"), "line 3: A: it is 0.2 here and 0.1 on line 2"},
		{three, matrix(t, ",A,B\nA,1,.1\nB,.1,1\n"), "a row and a column for C"},
	} {
		if _, err := try(t, noFits, c.text, c.change); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

func TestMeasuresAreOrderedAndPartsAddUpOnAnyBook(t *testing.T) {
	law := func(defaults DefaultLaw) change { return func(s *Settings) { s.Defaults = defaults } }
	setups := [][]change{
		{by(OneFactor)}, {by(LargePool)}, {by(MultiFactor), func(s *Settings) { s.Paths = 2000 }},
		{sectoral}, {sectoral, law(Bernoulli)}, {sectoral, law(Clayton)},
	}
	testenv.Check(t, func(r *rapid.T) {
		text := "entity,exposure,pd,rho,count\n"
		for i := range rapid.IntRange(1, 3).Draw(r, "names") {
			pick := func(choices ...float64) float64 { return rapid.SampledFrom(choices).Draw(r, "cell") }
			text += fmt.Sprintf("N%d,%g,%g,%g,%g\n", i, pick(1, 3, 1e-3, 7e9), pick(0.02, 0, 1e-20, 1e-4, 0.5, 0.999), pick(0.2, 0, 0.9), pick(1, 3))
		}
		report := run(t, noFits, text, append(rapid.SampledFrom(setups).Draw(r, "setup"), func(s *Settings) { s.Confidence = []float64{0.99} })...)
		mean, atRisk, shortfall := values(t, report, "summary", "expected_loss")[0], values(t, report, "tail", "var")[0], values(t, report, "tail", "es")[0]
		parts := floats.Sum(values(t, report, "contributions", "var")) + floats.Sum(values(t, report, "contributions", "es"))
		if shortfall < (1-1e-4)*max(mean, atRisk) || math.Abs(parts-atRisk-shortfall) > 1e-9*shortfall {
			r.Fatalf("%s: the mean is %v, VaR %v and ES %v, and their parts add up to %v", text, mean, atRisk, shortfall, parts)
		}
	})
}
