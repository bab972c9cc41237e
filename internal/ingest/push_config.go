package ingest

// PushConfig is the push block of the configuration.
type PushConfig struct{}

// Validate checks the block.
func (c *PushConfig) Validate() error { return nil }
