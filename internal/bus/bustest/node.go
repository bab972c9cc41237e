package bustest

import (
	"cmp"
	"net"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
)

// Node is a server that a test can stop, and start again on the same port.
type Node struct {
	tb      testing.TB
	options *server.Options
	server  *server.Server
}

// Start runs a JetStream server on a loopback port until the test ends. The options, such as users, may be nil.
func Start(tb testing.TB, options *server.Options) *Node {
	tb.Helper()
	options = cmp.Or(options, new(server.Options))
	options.Host, options.Port, options.NoSigs = "127.0.0.1", server.RANDOM_PORT, true
	options.JetStream, options.StoreDir = true, tb.TempDir()
	n := &Node{tb: tb, options: options}
	n.Restart()
	options.Port = n.server.Addr().(*net.TCPAddr).Port
	if route := n.server.ClusterAddr(); route != nil {
		options.Cluster.Port = route.Port
	}
	return n
}

// URL is where clients connect.
func (n *Node) URL() string { return n.server.ClientURL() }

// Stop returns once the server is down.
func (n *Node) Stop() { stop(n.server) }

func stop(s *server.Server) {
	s.Shutdown()
	s.WaitForShutdown()
}

// LoseStore makes a stopped server start with an empty disk.
func (n *Node) LoseStore() { n.options.StoreDir = n.tb.TempDir() }

// Restart starts a stopped server.
func (n *Node) Restart() {
	n.tb.Helper()
	s, err := server.NewServer(n.options.Clone())
	if err != nil {
		n.tb.Fatal(err)
	}
	n.server = s
	s.Start()
	n.tb.Cleanup(func() { stop(s) })
	if !s.ReadyForConnections(time.Minute) {
		n.tb.Fatal("the NATS server did not start")
	}
}
