package cli

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/recal/recal/internal/risk"
	"github.com/recal/recal/schemas"
)

func printReport(out io.Writer, report *risk.Report, asJSON bool) error {
	if asJSON {
		return printJSON(out, report.Result())
	}
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintf(w, "%s  %s  %s, from %s", printable(report.Analysis), report.Date, report.Status, count(len(report.RunIDs), "fit"))
	if report.Measure != nil {
		fmt.Fprintf(w, " under the %s measure", *report.Measure)
	}
	fmt.Fprintln(w)
	if report.Reason != nil {
		fmt.Fprintf(w, "  reason: %s\n", printable(*report.Reason))
	}
	for _, note := range report.Notes {
		fmt.Fprintf(w, "  note: %s\n", printable(note))
	}
	for i := range report.Sections {
		if section := &report.Sections[i]; !section.Hidden && len(section.Figures) > 0 {
			printSection(w, section)
		}
	}
	fmt.Fprintln(w)
	return w.Flush()
}

var placeHeadings = [...]string{"entity", "with", "", "horizon", "confidence", "loss"}

// placeCells is a place as it is printed, under placeHeadings.
type placeCells [len(placeHeadings)]string

func cellsOf(place *schemas.RiskPlace) placeCells {
	cells := placeCells{printable(place.Entity), printable(place.Other), printable(place.Label)}
	if place.HorizonYears != nil {
		cells[3] = fmt.Sprintf("%.4gy", *place.HorizonYears)
	}
	if place.Confidence != nil {
		cells[4] = fmt.Sprintf("%.8g%%", 100**place.Confidence)
	}
	if place.Loss != nil {
		cells[5] = english.Sprintf("%.10g", *place.Loss)
	}
	return cells
}

// pivot is a section with a row for each place and a column for each name.
type pivot struct {
	places []placeCells
	names  []string
	values map[placeCells]map[string]string
}

func pivotOf(section *risk.Section) pivot {
	p := pivot{values: map[placeCells]map[string]string{}}
	for i := range section.Figures {
		f := &section.Figures[i]
		place := cellsOf(&f.RiskPlace)
		if p.values[place] == nil {
			p.places, p.values[place] = append(p.places, place), map[string]string{}
		}
		if !slices.Contains(p.names, f.Name) {
			p.names = append(p.names, f.Name)
		}
		p.values[place][f.Name] = riskFigure(f)
	}
	return p
}

func printSection(w io.Writer, section *risk.Section) {
	p := pivotOf(section)
	fmt.Fprintf(w, "\n%s\n", printable(section.Title))
	if len(p.places) == 1 && p.places[0] == (placeCells{}) {
		for _, name := range p.names {
			fmt.Fprintf(w, "  %s\t%s\n", riskHeading(name), p.values[placeCells{}][name])
		}
		return
	}
	shown := p.places
	if section.MostRows > 0 && len(shown) > section.MostRows {
		shown = shown[:section.MostRows]
	}
	p.printRow(w, placeHeadings, riskHeading)
	for _, place := range shown {
		p.printRow(w, place, func(name string) string { return p.values[place][name] })
	}
	if rest := len(p.places) - len(shown); rest > 0 {
		fmt.Fprintf(w, "  and %s, in the table risk_figures\n", count(rest, "more row"))
	}
}

// printRow leaves out the parts of a place that no row has.
func (p *pivot) printRow(w io.Writer, place placeCells, value func(name string) string) {
	var cells []string
	for i, cell := range place {
		if slices.ContainsFunc(p.places, func(other placeCells) bool { return other[i] != "" }) {
			cells = append(cells, cell)
		}
	}
	for _, name := range p.names {
		cells = append(cells, value(name))
	}
	fmt.Fprintf(w, "  %s\n", strings.Join(cells, "\t"))
}

// riskHeading turns a name such as cva_var into CVA VaR.
func riskHeading(name string) string {
	words := strings.Split(printable(name), "_")
	for i, word := range words {
		if word == "var" {
			words[i] = "VaR"
		} else if slices.Contains(acronyms, strings.ToUpper(word)) {
			words[i] = strings.ToUpper(word)
		}
	}
	return strings.Join(words, " ")
}

func riskFigure(f *schemas.RiskFigure) string {
	scale, suffix := 1.0, ""
	if f.Unit == schemas.UnitProbability || f.Unit == schemas.UnitFraction {
		scale, suffix = 100, "%"
	}
	text := func(x float64, digits int) string {
		if x *= scale; math.Abs(x) >= math.Pow10(digits)-0.5 {
			return english.Sprintf("%.0f", x) + suffix
		}
		return strconv.FormatFloat(x, 'g', digits, 64) + suffix
	}
	if f.StdError == nil {
		return text(f.Value, 4)
	}
	return text(f.Value, 4) + " ± " + text(*f.StdError, 2)
}
