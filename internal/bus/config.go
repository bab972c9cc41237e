package bus

// Config is the nats block of the configuration.
type Config struct {
	// URL is a server's, or several separated by commas. If it is empty, a server is embedded.
	URL string `yaml:"url"`
}

// Validate checks the block.
func (c *Config) Validate() error { return nil }
