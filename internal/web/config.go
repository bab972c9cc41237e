// Package web is recal's HTTP server.
package web

// Config is the http block of the configuration.
type Config struct {
	Listen string `yaml:"listen"`
}

// Validate checks the block.
func (c *Config) Validate() error { return nil }
