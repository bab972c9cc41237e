package bus

import (
	"bytes"
	"crypto/tls"
	"encoding/json"
	"encoding/pem"
	"errors"
	"net"
	"os"
	"path/filepath"

	"github.com/nats-io/nats.go"
)

// address tells other processes on an output folder how to reach the server that a standing service embeds there.
type address struct {
	NATS string `json:"nats"`
	HTTP string `json:"http"`
	// ServerID shows that a port still belongs to the server that wrote it down.
	ServerID string `json:"server_id"`
	// Password is that of localUser, and is new at each start.
	Password string `json:"password"`
	// Certificate names the server's PEM file, if it has one.
	Certificate string `json:"certificate,omitempty"`
}

// addressFile lies beside a store while a service runs on it.
type addressFile string

func addressFileOf(dir string) addressFile {
	return addressFile(filepath.Join(filepath.Dir(dir), "serve.json"))
}

// write makes the file readable by its owner alone, and never shows half of it.
func (f addressFile) write(a *address) error {
	file, err := os.CreateTemp(filepath.Dir(string(f)), "serve-*.tmp")
	if err != nil {
		return err
	}
	defer os.Remove(file.Name())
	if err := errors.Join(json.NewEncoder(file).Encode(a), file.Close()); err != nil {
		return err
	}
	return os.Rename(file.Name(), string(f))
}

// read returns the zero address if no service can be reached this way.
func (f addressFile) read() (a address) {
	if text, err := os.ReadFile(string(f)); err != nil || json.Unmarshal(text, &a) != nil {
		return address{}
	}
	return a
}

func (f addressFile) remove() error {
	if err := os.Remove(string(f)); !errors.Is(err, os.ErrNotExist) {
		return err
	}
	return nil
}

// Dial reads the file each time, so that a connection follows a service that restarts on another port.
func (f addressFile) Dial(network, _ string) (net.Conn, error) {
	return net.DialTimeout(network, f.read().NATS, nats.DefaultTimeout)
}

// join returns nil unless the server that the file names answers.
func (f addressFile) join(options []nats.Option) *nats.Conn {
	a := f.read()
	if a.NATS == "" {
		return nil
	}
	options = append(options, nats.SetCustomDialer(f), nats.UserInfoHandler(func() (string, string) { return localUser, f.read().Password }))
	if a.Certificate != "" {
		// The certificate is made out to the name that other machines use, so it is compared with the server's own file.
		options = append(options, nats.Secure(&tls.Config{InsecureSkipVerify: true, VerifyConnection: f.verify}))
	}
	conn, err := nats.Connect(a.NATS, options...)
	if err != nil {
		return nil
	}
	if conn.ConnectedServerId() != a.ServerID {
		conn.Close()
		return nil
	}
	return conn
}

func (f addressFile) verify(state tls.ConnectionState) error {
	text, err := os.ReadFile(f.read().Certificate)
	if err != nil {
		return err
	}
	for block, rest := pem.Decode(text); block != nil; block, rest = pem.Decode(rest) {
		if bytes.Equal(block.Bytes, state.PeerCertificates[0].Raw) {
			return nil
		}
	}
	return errors.New("the server's certificate is not that of this folder's service")
}

// Advertise lets other commands on the output folder connect to the embedded server, instead of waiting for it to
// stop. It returns the URL of the server in use, without credentials.
func (b *Bus) Advertise(httpURL string) (string, error) {
	if b.embedded == nil {
		return Hosts(b.conn.ConnectedUrl()), nil
	}
	a := b.embedded.address
	a.HTTP = httpURL
	return b.embedded.server.ClientURL(), addressFileOf(b.embedded.dir).write(&a)
}
