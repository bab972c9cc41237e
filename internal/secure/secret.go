// Package secure holds the security settings that the HTTP server and the NATS connection share.
package secure

import (
	"errors"
	"fmt"
	"os"
	"strings"
)

// Secret says where a password or a token is kept. It never holds the value, so a configuration is safe to print.
type Secret struct {
	Env  string `yaml:"env"`
	File string `yaml:"file"`
}

// UnmarshalText refuses a secret that is written into the configuration.
func (*Secret) UnmarshalText([]byte) error {
	return errors.New("keep the secret out of this file: write {env: VARIABLE} or {file: PATH}")
}

// Given reports whether the secret is configured.
func (s Secret) Given() bool { return s != Secret{} }

// Read returns the value without the space around it, or the empty text if the secret is not configured.
func (s Secret) Read() (string, error) {
	value, place := os.Getenv(s.Env), "the environment variable "+s.Env
	switch {
	case !s.Given():
		return "", nil
	case s.Env != "" && s.File != "":
		return "", errors.New("give env or file, not both")
	case s.File != "":
		content, err := os.ReadFile(s.File)
		if err != nil {
			return "", err
		}
		value, place = string(content), "the file "+s.File
	}
	if value = strings.TrimSpace(value); value == "" {
		return "", fmt.Errorf("%s holds no secret", place)
	}
	return value, nil
}
