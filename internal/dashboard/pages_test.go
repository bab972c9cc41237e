package dashboard

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/recal/recal/schemas"
)

const boardNames = ".board td a"

func TestPagesInChromium(t *testing.T) {
	browser := startBrowser(t)
	ordinary, awkward := newSource(t, desk()...), newSource(t, awkwardResults()...)
	t.Run("a file", func(t *testing.T) {
		b := openTab(browser, t, saveFile(t, ordinary))
		wantEqual(t, "the age of the first row", b.texts(".board time")[0], "3 d")
		boardCountsSortsAndSearches(b)
		chartsAreDrawnAndReadOut(b)
		failuresAndGroupsAreExplained(b)
		fitsAPhoneInTheDark(b)
	})
	t.Run("awkward names in a file", func(t *testing.T) {
		awkward := *awkward
		awkward.Entities = awkwardNames // Filters are on the page too.
		namesStayText(openTab(browser, t, saveFile(t, &awkward)))
	})
	t.Run("awkward names live", func(t *testing.T) { namesStayText(openTab(browser, t, serve(t, awkward).URL)) })
	t.Run("a live page follows the tables", func(t *testing.T) {
		source := newSource(t)
		b := openTab(browser, t, serve(t, source).URL)
		b.wantText("main", "Nothing has been fitted yet")
		publish(t, source, desk()...)
		b.await(`document.querySelector(".board")`)
		chartsAreDrawnAndReadOut(b)
	})
}

func boardCountsSortsAndSearches(b *tab) {
	wantEqual(b.t, "the counts", b.texts(".tile b"), []string{"6", "5", "0", "1"})
	wantEqual(b.t, "the failed fit, first and with no numbers", b.texts(".board tbody:first-of-type td"),
		[]string{"SUNK", "merton-equity", "failed", "2019-12-31", "3 d", "", "", "", "", "", "the firm is in default"})
	b.wantText(".board", "1.23 vol pts", "AA, CCC")

	const pds = ".board td:nth-child(7)"
	b.press("PD 1y · risk-neutral", "\r")
	wantEqual(b.t, "falling PDs", b.texts(pds), []string{"4.00%", "0.50%", "", "", "", ""})
	b.do(chromedp.KeyEvent("\r"))
	wantEqual(b.t, "rising PDs", b.texts(pds), []string{"0.50%", "4.00%", "", "", "", ""})

	// Unlike a keyboard, chromedp types the slash even though the page has taken it as a shortcut.
	b.do(chromedp.KeyEvent("/" + kb.Backspace + "MERT ac"))
	wantEqual(b.t, "the search's rows", b.texts(pds), []string{"4.00%"})
	b.do(chromedp.KeyEvent(strings.Repeat(kb.Backspace, 7)))
	b.press("failed", "\r")
	wantEqual(b.t, "the failed rows", b.texts(boardNames), []string{"SUNK"})
	b.press("all", "\r")
}

func chartsAreDrawnAndReadOut(b *tab) {
	const heston, joint, merton = "series-0", "series-1", "series-2"
	b.visit("ACME")
	wantEqual(b.t, "the cards", b.texts("h2"), []string{
		"Calibrations", "PD history", "Smile by expiry", "CDS curve", "PD term structure", "Parameter history", "Parameters", "Dropped quotes",
	})
	b.awaitPaint("within 1 year", merton, "suspect-mark", "failed")
	b.awaitPaint("30.0 days", heston, "market")
	b.awaitPaint("Spread", joint, "market")
	b.awaitPaint("by Horizon", merton)
	b.awaitPaint("asset_vol", merton)
	b.wantText("main", "90% band", "bid to ask", "crossed\t2")

	const readout = ".readout:not([hidden])"
	b.press("within 1 year", kb.End+kb.ArrowLeft)
	b.wantText(readout, "2019-12-30", "risk-neutral\n2%", "1% – 3%", "physical\n1%", "suspect · the equity jumps")
	b.press("90.0 days", kb.Home)
	b.wantText(readout, "Strike 90", "quoted puts\n27.5%", "25.5% – 29.5%", "heston\n28.5%")
	b.press("smile:errors", "\r")
	b.awaitPaint("less the quoted mid", heston)
	b.press("90.0 days", kb.Home)
	b.wantText(readout, "-2% – 2%", "heston\n1%")
	b.press("Spread", kb.End)
	b.wantText(readout, "quoted\n500 bp", "joint\n505 bp", "equity-implied\n400 bp")

	b.press("Horizon:5", "\r")
	b.awaitPaint("within 5 years", merton)
	b.press("within 5 years", kb.End)
	b.wantText(readout, "risk-neutral\n20%")
	b.back()
}

func failuresAndGroupsAreExplained(b *tab) {
	b.visit("SUNK")
	b.wantText("main", "the firm is in default", "those of the ok fit of 2019-12-30", "(earlier fit, 2019-12-30)")
	b.back()
	b.visit("POOL")
	wantEqual(b.t, "the cards", b.texts("h2"), []string{
		"Calibrations", "Default rates", "Default rates", "PD term structure", "Rating migrations", "Parameters",
	})
	b.wantText("main", "CCC, physical", "CCC\t7.25\n± 0.5\nat bound")
	wantEqual(b.t, "the matrix", b.texts(".matrix td:first-child, .matrix small"), []string{"AA", "3.00", "CCC", "3.00"})
	b.back()
}

func fitsAPhoneInTheDark(b *tab) {
	const fits = `innerWidth === 390 && document.documentElement.scrollWidth <= 390`
	b.do(chromedp.EmulateViewport(390, 800))
	b.await(fits)
	b.visit("ACME")
	b.await(fits)
	const background = `getComputedStyle(document.body).backgroundColor`
	before := evaluate[string](b, background)
	b.do(chromedp.Click(chromedp.CSS("#theme")))
	b.await(fmt.Sprintf("%s !== %q", background, before))
	b.awaitPaint("30.0 days", "series-0", "market")
}

// awkwardResults put each awkward name wherever a page shows text.
func awkwardResults() (results []schemas.Result) {
	for _, name := range awkwardNames {
		r := firm(name, 0, 0.01)
		r.Status, r.Reason, r.Calibration, r.Curve, r.Flags = schemas.Suspect, &name, name, name, []schemas.Flag{schemas.Flag(name)}
		r.Parameters[0].Name, r.DefaultProbabilities[0].Member = name, &name
		r.Rejects = []schemas.Reject{{Source: name, Reason: schemas.Reason(name), Detail: name}}
		results = append(results, r)
	}
	return results
}

func namesStayText(b *tab) {
	const inert = `!window.ran && !document.querySelector("img") && document.scripts.length === 2`
	wantEqual(b.t, "the names", b.texts(boardNames), slices.Sorted(slices.Values(awkwardNames)))
	wantEqual(b.t, "the reasons", b.texts(".remark"), slices.Sorted(slices.Values(awkwardNames)))
	wantEqual(b.t, "the board is inert", evaluate[bool](b, inert), true)
	for _, name := range awkwardNames {
		b.visit(name)
		wantEqual(b.t, "the heading and the reason", b.texts("h1, .callout"), []string{name, name + ": " + name})
		wantEqual(b.t, "the page is inert", evaluate[bool](b, inert), true)
		b.back()
	}
}
