package risk

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/recal/recal/internal/phrase"
)

// published returns the name under which there are fits, which may differ in case if only one does. It refuses a
// second spelling of a name, since the analysis would take it for another firm.
func (b *Book) published(typed string, spellings map[string]string) (string, error) {
	typed = b.Entity(typed)
	name := typed
	if b.series[typed] == nil {
		if alike := slices.DeleteFunc(b.names(), func(known string) bool { return !strings.EqualFold(known, typed) }); len(alike) == 1 {
			name = alike[0]
			b.Note("names are matched to the published ones without regard to case")
		}
	}
	if spellings[name] = cmp.Or(spellings[name], typed); spellings[name] != typed {
		return "", fmt.Errorf("%s and %s both name %s; spell it one way", spellings[name], typed, name)
	}
	return name, nil
}

func (b *Book) names() []string { return slices.Collect(maps.Keys(b.series)) }

// unknown refuses a name that has no series. Only the first few get suggestions, each of which reads every name.
func (b *Book) unknown(name string) error {
	const mostSuggested = 10
	var when, near string
	if b.Setting.AsOf != nil {
		when = " on or before " + b.Setting.AsOf.Date.String()
	}
	if b.unknowns++; b.unknowns <= mostSuggested {
		near = phrase.Suggest(name, b.names())
	}
	return fmt.Errorf("%s has no published fit%s%s", name, when, near)
}
