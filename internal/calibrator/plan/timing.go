package plan

// Timing is the keys of a calibration block that say when a standing service fits it.
type Timing struct {
	Schedule string `yaml:"schedule"`
}
