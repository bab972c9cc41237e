package cell

// Unit is the power of ten in which a number is written. The zero value means that none is stated.
type Unit uint8

// The units.
const (
	Unstated Unit = iota
	Ones
	Percent
	BasisPoints
	Thousands
	Millions
	Billions
	Trillions
)

var units = [...]struct {
	name     string
	exponent int
}{
	Unstated: {"unstated units", 0}, Ones: {"plain decimals", 0},
	Percent: {"percent", -2}, BasisPoints: {"basis points", -4},
	Thousands: {"thousands", 3}, Millions: {"millions", 6}, Billions: {"billions", 9}, Trillions: {"trillions", 12},
}

// Exponent returns the unit's power of ten.
func (u Unit) Exponent() int { return units[u].exponent }

func (u Unit) String() string { return units[u].name }

// unitWords are the spellings of units in headings and after numbers.
var unitWords = map[string]Unit{
	"decimal": Ones, "fraction": Ones,
	"%": Percent, "pct": Percent, "percent": Percent, "percentage": Percent,
	"bp": BasisPoints, "bps": BasisPoints,
	"k": Thousands, "000": Thousands, "000s": Thousands, "thousand": Thousands, "thousands": Thousands,
	"m": Millions, "mm": Millions, "mn": Millions, "mln": Millions, "mio": Millions, "mil": Millions,
	"million": Millions, "millions": Millions,
	"b": Billions, "bn": Billions, "bln": Billions, "billion": Billions, "billions": Billions,
	"t": Trillions, "tn": Trillions, "trillion": Trillions, "trillions": Trillions,
}

var currencyCodes = wordSet("usd eur gbp jpy chf cad aud nzd inr cny hkd sgd krw sek nok dkk brl mxn zar pln")
