// Package phrase words the lists in messages.
package phrase

import (
	"errors"
	"fmt"
	"strings"

	"github.com/dustin/go-humanize"
)

// Texts returns each item as it prints.
func Texts[T any](items []T) []string {
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = fmt.Sprint(item)
	}
	return texts
}

// List joins some items with commas.
func List[T any](items []T) string { return strings.Join(Texts(items), ", ") }

// Few lists the first few of some texts, and counts the rest.
func Few(texts []string) string {
	const shown = 8
	switch {
	case len(texts) == 0:
		return "none"
	case len(texts) > shown+1:
		return fmt.Sprintf("%s and %s more", List(texts[:shown]), humanize.Comma(int64(len(texts)-shown)))
	}
	return List(texts)
}

// FewErrors is [errors.Join] for the first few distinct errors, with a count of the rest.
func FewErrors(errs []error) error {
	const shown = 10
	var distinct []error
	seen := map[string]bool{}
	for _, err := range errs {
		if err != nil && !seen[err.Error()] {
			distinct, seen[err.Error()] = append(distinct, err), true
		}
	}
	if len(distinct) > shown {
		distinct = append(distinct[:shown], fmt.Errorf("and %d more", len(distinct)-shown))
	}
	return errors.Join(distinct...)
}
