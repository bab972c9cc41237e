package bustest

import (
	"fmt"
	"net"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
)

// Cluster is three JetStream servers on loopback.
type Cluster [3]*Node

// StartCluster returns once the cluster can place a stream on all of its nodes.
func StartCluster(tb testing.TB) (c Cluster) {
	tb.Helper()
	// Every node must know a route before it starts, so the ports are found first and each is held until it is needed.
	var held [len(c)]net.Listener
	var routes []*url.URL
	for i := range held {
		var err error
		if held[i], err = net.Listen("tcp", "127.0.0.1:0"); err != nil {
			tb.Fatal(err)
		}
		routes = append(routes, &url.URL{Scheme: "nats", Host: held[i].Addr().String()})
	}
	for i, listener := range held {
		if err := listener.Close(); err != nil {
			tb.Fatal(err)
		}
		c[i] = Start(tb, &server.Options{
			ServerName: fmt.Sprint("node-", i), Routes: routes,
			Cluster: server.ClusterOpts{Name: "recal", Host: "127.0.0.1", Port: listener.Addr().(*net.TCPAddr).Port},
		})
	}
	c.find(func(s *server.Server) bool { return s.JetStreamIsLeader() && len(s.JetStreamClusterPeers()) == len(c) })
	return c
}

// URL names all the nodes, separated by commas.
func (c Cluster) URL() string {
	var urls []string
	for _, node := range c {
		urls = append(urls, node.URL())
	}
	return strings.Join(urls, ",")
}

// Leader waits for the leader of the cluster itself.
func (c Cluster) Leader() *Node { return c.find((*server.Server).JetStreamIsLeader) }

// StreamLeader waits for the leader of a stream.
func (c Cluster) StreamLeader(stream string) *Node {
	return c.find(func(s *server.Server) bool { return s.JetStreamIsStreamLeader(server.DEFAULT_GLOBAL_ACCOUNT, stream) })
}

func (c Cluster) find(leads func(*server.Server) bool) *Node {
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(20 * time.Millisecond) {
		for _, node := range c {
			if node.server.Running() && leads(node.server) {
				return node
			}
		}
	}
	c[0].tb.Fatal("the cluster elected no leader")
	return nil
}
