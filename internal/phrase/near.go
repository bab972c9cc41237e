package phrase

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
)

// Slips counts the slips of the hand that make one text of another. Two letters that change places are one.
func Slips(a, b string) int {
	slips := levenshtein.ComputeDistance(a, b)
	if slips == 2 && slices.Equal(slices.Sorted(slices.Values([]rune(a))), slices.Sorted(slices.Values([]rune(b)))) {
		return 1
	}
	return slips
}

// Suggest ends a refusal with the known names that are nearest to one that was typed. It is empty if none is near.
func Suggest(typed string, known []string) string {
	const most = 3
	typed = strings.ToLower(typed)
	slips := func(name string) int {
		if name = strings.ToLower(name); slices.Contains(strings.Split(name, "/"), typed) {
			return 0
		}
		return Slips(typed, name)
	}
	near := slices.DeleteFunc(slices.Clone(known), func(name string) bool {
		n := slips(name)
		return (n > 1+len(typed)/4 || 2*n >= max(len(typed), len(name))) && !abbreviates(typed, strings.ToLower(name))
	})
	if len(near) == 0 {
		return ""
	}
	slices.SortFunc(near, func(a, b string) int { return cmp.Or(slips(a)-slips(b), cmp.Compare(a, b)) })
	var nearest []string
	for _, name := range near[:min(len(near), most)] {
		if slips(name) == slips(near[0]) {
			nearest = append(nearest, fmt.Sprintf("%q", name))
		}
	}
	return "; did you mean " + strings.Join(nearest, " or ") + "?"
}

func abbreviates(a, b string) bool {
	const shortest = 3
	return min(len(a), len(b)) >= shortest && (strings.HasPrefix(a, b) || strings.HasPrefix(b, a))
}
