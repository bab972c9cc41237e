package ingest

import (
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"os"
	"regexp"
	"strings"
)

// shortestSecret keeps a value such as 1 or USD from blanking out half of a message.
const shortestSecret = 4

var variable = regexp.MustCompile(`\$\{(\w+)\}`)

// secrets are the values that were taken from the environment.
type secrets []string

// expand replaces each ${NAME}. Escape makes a value fit its place.
func (s *secrets) expand(text string, escape func(string) string) (expanded string, err error) {
	expanded = variable.ReplaceAllStringFunc(text, func(reference string) string {
		name := variable.FindStringSubmatch(reference)[1]
		value := strings.TrimSpace(os.Getenv(name))
		if value == "" {
			err = fmt.Errorf("the environment variable %s is not set", name)
		}
		if len(value) >= shortestSecret {
			*s = append(*s, value, escape(value), url.PathEscape(value))
		}
		return escape(value)
	})
	return expanded, err
}

func (s secrets) hide(text string) string {
	for _, secret := range s {
		text = strings.ReplaceAll(text, secret, "***")
	}
	return text
}

// urlParts matches a URL's scheme and user, its host and path, and its query.
var urlParts = regexp.MustCompile(`(?s)^(https?://)([^/?#]*@)?([^?#]*)(.*)$`)

// request returns the request for a URL source, with the environment's values filled in.
func (s *Source) request() (*http.Request, secrets, error) {
	var hidden secrets
	verbatim := func(value string) string { return value }
	escaped := func(value string) string { return strings.ReplaceAll(url.QueryEscape(value), "+", "%20") }
	parts := urlParts.FindStringSubmatch(s.Path)[1:]
	for i, escape := range []func(string) string{verbatim, escaped, verbatim, escaped} {
		var err error
		if parts[i], err = hidden.expand(parts[i], escape); err != nil {
			return nil, nil, err
		}
	}
	request, err := http.NewRequest(http.MethodGet, strings.Join(parts, ""), nil)
	if err != nil {
		return nil, nil, errors.New("the URL is not valid") // The cause would quote it.
	}
	request.Header.Set("User-Agent", "recal")
	for name, value := range s.Headers {
		if value, err = hidden.expand(value, verbatim); err != nil {
			return nil, nil, fmt.Errorf("header %s: %w", name, err)
		}
		request.Header.Set(name, value)
	}
	return request, hidden, nil
}

// CheckSecrets reports a URL that cannot be asked for, as when it needs an environment variable that is not set.
func (s *Source) CheckSecrets() error {
	if !isURL(s.Path) {
		return nil
	}
	if _, _, err := s.request(); err != nil {
		return fmt.Errorf("source %s: %w", s.Name(), err)
	}
	return nil
}
