package risk

import "github.com/recal/recal/schemas"

// Section is some figures that are printed as one table, with a row for each place and a column for each name, in
// the order in which they were added.
type Section struct {
	// Name is the stored one, such as contributions. Title is printed above the table.
	Name, Title string
	// MostRows, if it is above zero, limits the rows that are printed. A Hidden section is only stored.
	MostRows int
	Hidden   bool
	Figures  []schemas.RiskFigure
}

// Add adds a figure that is exact.
func (s *Section) Add(place schemas.RiskPlace, name string, unit schemas.Unit, value float64) {
	s.Figures = append(s.Figures, schemas.RiskFigure{Section: s.Name, RiskPlace: place, Name: name, Value: value, Unit: unit})
}

// AddEstimate adds a figure that is simulated or estimated.
func (s *Section) AddEstimate(place schemas.RiskPlace, name string, unit schemas.Unit, value, stdError float64) {
	s.Add(place, name, unit, value)
	s.Figures[len(s.Figures)-1].StdError = &stdError
}
