// Package web is recal's HTTP server: its guards, its health endpoints and its metrics.
package web

import (
	"errors"
	"fmt"
	"slices"

	"github.com/recal/recal/internal/secure"
)

// Config is the http block of the configuration. The zero value serves this machine alone, without authentication.
type Config struct {
	Listen string             `yaml:"listen"`
	TLS    secure.Certificate `yaml:"tls"`
	Users  []User             `yaml:"users"`
}

// User signs in with a bearer token, or with a name and password.
type User struct {
	Name     string        `yaml:"name"`
	Role     Role          `yaml:"role"`
	Token    secure.Secret `yaml:"token"`
	Password secure.Secret `yaml:"password"`
}

// Role says what a user may do.
type Role string

// The roles.
const (
	// RoleRead may get results and metrics.
	RoleRead Role = "read"
	// RoleWrite may also push quotes and start calibrations.
	RoleWrite Role = "write"
)

// Validate checks the block without reading its files or secrets.
func (c *Config) Validate() error {
	for i, user := range c.Users {
		switch {
		case user.Name == "" || user.Token.Given() == user.Password.Given():
			return fmt.Errorf("users, entry %d: give a name, and either a token or a password", i+1)
		case slices.ContainsFunc(c.Users[:i], func(other User) bool { return other.Name == user.Name }):
			return fmt.Errorf("users: the name %q is taken", user.Name)
		case user.Role != RoleRead && user.Role != RoleWrite:
			return fmt.Errorf("users: the role of %s must be %s or %s", user.Name, RoleRead, RoleWrite)
		}
	}
	return errors.Join(c.TLS.Validate(), secure.CheckListen(c.Listen, len(c.Users) > 0))
}

// Files returns the settings that name files, so that they can be made relative to the configuration.
func (c *Config) Files() []*string {
	files := []*string{&c.TLS.Cert, &c.TLS.Key}
	for i := range c.Users {
		files = append(files, &c.Users[i].Token.File, &c.Users[i].Password.File)
	}
	return files
}

// CheckSecrets reads the secrets and the certificate that serving would.
func (c *Config) CheckSecrets() error {
	if _, err := c.TLS.ServerTLS(); err != nil {
		return fmt.Errorf("http: %w", err)
	}
	_, err := newGuard(c.Users)
	return err
}
