package bus

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/nats-io/nats.go"

	"github.com/recal/recal/internal/fit/target"
	"github.com/recal/recal/internal/secure"
)

// Config is the nats block of the configuration.
type Config struct {
	// URL is a server's, or several separated by commas. If it is empty, a server is embedded.
	URL      string `yaml:"url"`
	Settings `yaml:",inline"`
}

// Settings are all that the nats block says besides where the server is. The zero value works.
type Settings struct {
	// Credentials and NKey name files. They, User with Password, and Token are ways to sign in to an outside server.
	Credentials string        `yaml:"credentials"`
	NKey        string        `yaml:"nkey"`
	User        string        `yaml:"user"`
	Password    secure.Secret `yaml:"password"`
	Token       secure.Secret `yaml:"token"`
	TLS         TLS           `yaml:"tls"`

	// Listen and Users are those of the embedded server of a standing service.
	Listen string `yaml:"listen"`
	Users  []User `yaml:"users"`

	// Replicas is the number of copies that a cluster keeps of each stream and bucket.
	Replicas int `yaml:"replicas"`
	// MaxAge bounds how long a stream keeps a message.
	MaxAge target.Age `yaml:"max_age"`
	// MaxBytes bounds the market stream. Results get a half as much, history a quarter, and jobs an eighth.
	MaxBytes Size `yaml:"max_bytes"`
	// AckWait is how long the jobs of a dead process stay with it.
	AckWait target.Age `yaml:"ack_wait"`
}

// TLS holds the certificate of this process: a client's to an outside server, or else the embedded server's.
type TLS struct {
	// CA names the PEM file of the authority that signed the outside server's certificate.
	CA                 string `yaml:"ca"`
	secure.Certificate `yaml:",inline"`
}

// Size is a number of bytes, written as in 512MiB or 8GB.
type Size int64

// UnmarshalText reads a size.
func (s *Size) UnmarshalText(text []byte) error {
	size, err := humanize.ParseBytes(string(text))
	if err != nil || size > math.MaxInt64/4 {
		return fmt.Errorf("%q is not a size, as in 512MiB or 8GB", text)
	}
	*s = Size(size)
	return nil
}

// Validate checks the block without reading its files or secrets.
func (s *Settings) Validate() error {
	ways := slices.DeleteFunc([]bool{s.Credentials != "", s.NKey != "", s.User != "", s.Token.Given()}, func(given bool) bool { return !given })
	switch {
	case len(ways) > 1:
		return errors.New("give only one of credentials, nkey, user and token")
	case (s.User != "") != s.Password.Given():
		return errors.New("give both user and password")
	case s.Replicas < 0 || s.Replicas > 5:
		return errors.New("replicas: must be from 1 to 5")
	case s.MaxAge != 0 && time.Duration(s.MaxAge) < time.Hour:
		return errors.New("max_age: must be at least 1h, so that queued work outlasts a short outage")
	case s.AckWait != 0 && time.Duration(s.AckWait) < time.Second:
		return errors.New("ack_wait: must be at least 1s")
	case s.MaxBytes != 0 && s.MaxBytes < leastBytes:
		return fmt.Errorf("max_bytes: must be at least %s", humanize.IBytes(leastBytes))
	}
	return errors.Join(validateUsers(s.Users), s.TLS.Validate(), secure.CheckListen(s.Listen, len(s.Users) > 0))
}

// Files returns the settings that name files, so that they can be made relative to the configuration.
func (s *Settings) Files() []*string {
	files := []*string{&s.Credentials, &s.NKey, &s.Password.File, &s.Token.File, &s.TLS.CA, &s.TLS.Cert, &s.TLS.Key}
	for i := range s.Users {
		files = append(files, &s.Users[i].Password.File)
	}
	return files
}

// CheckSecrets reads the secrets, keys and certificates that connecting or serving would.
func (c *Config) CheckSecrets() error {
	if c.URL == "" {
		_, err := c.listening(&address{})
		return err
	}
	options, err := c.ClientOptions()
	for i := 0; err == nil && i < len(options); i++ {
		err = options[i](new(nats.Options))
	}
	return err
}

// ClientOptions returns the credentials and certificates for an outside server.
func (s *Settings) ClientOptions() (options []nats.Option, err error) {
	var signIn nats.Option
	var secret string
	switch {
	case s.Credentials != "":
		signIn = nats.UserCredentials(s.Credentials)
	case s.NKey != "":
		signIn, err = nats.NkeyOptionFromSeed(s.NKey)
	case s.User != "":
		secret, err = s.Password.Read()
		signIn = nats.UserInfo(s.User, secret)
	case s.Token.Given():
		secret, err = s.Token.Read()
		signIn = nats.Token(secret)
	}
	if err != nil {
		return nil, fmt.Errorf("nats: %w", err)
	}
	if signIn != nil {
		options = append(options, signIn)
	}
	if s.TLS.CA != "" {
		options = append(options, nats.RootCAs(s.TLS.CA))
	}
	if s.TLS.Cert != "" {
		options = append(options, nats.ClientCert(s.TLS.Cert, s.TLS.Key))
	}
	return options, nil
}
