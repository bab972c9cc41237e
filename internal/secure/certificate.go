package secure

import (
	"crypto/tls"
	"errors"
	"fmt"
)

// Certificate names the PEM files of a certificate and its private key.
type Certificate struct {
	Cert string `yaml:"cert"`
	Key  string `yaml:"key"`
}

// Validate checks that both files are named, or neither.
func (c Certificate) Validate() error {
	if (c.Cert == "") != (c.Key == "") {
		return errors.New("tls: give both cert and key")
	}
	return nil
}

// ServerTLS returns nil if there is no certificate. The files are read at each handshake, so that a renewed
// certificate needs no restart.
func (c Certificate) ServerTLS() (*tls.Config, error) {
	if c.Cert == "" {
		return nil, nil
	}
	load := func(*tls.ClientHelloInfo) (*tls.Certificate, error) {
		pair, err := tls.LoadX509KeyPair(c.Cert, c.Key)
		if err != nil {
			return nil, fmt.Errorf("tls: %w", err)
		}
		return &pair, nil
	}
	if _, err := load(nil); err != nil {
		return nil, err
	}
	return &tls.Config{GetCertificate: load, MinVersion: tls.VersionTLS12}, nil
}
