//go:build unix

package chaos

import (
	"context"
	"fmt"
	"math/rand/v2"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/recal/recal/internal/testenv"
	"github.com/recal/recal/schemas"
)

const nodeConfiguration = `
server_name: %[1]s
listen: "%[2]s"
jetstream {store_dir: %[1]s, sync_interval: always}
cluster {name: recal, listen: "%[3]s", routes: ["nats://%[4]s", "nats://%[5]s", "nats://%[6]s"]}
`

// cluster is three NATS servers, each a process, by name.
type cluster struct {
	t     *testing.T
	dir   string
	urls  []string
	nodes map[string]*process
}

func startCluster(t *testing.T) *cluster {
	c := &cluster{t: t, dir: t.TempDir(), nodes: map[string]*process{}}
	addresses := freeAddresses(6)
	for i, name := range []string{"a", "b", "c"} {
		text := fmt.Appendf(nil, nodeConfiguration, name, addresses[3+i], addresses[i], addresses[0], addresses[1], addresses[2])
		check(os.WriteFile(filepath.Join(c.dir, name+".conf"), text, 0o600))
		c.urls = append(c.urls, "nats://"+addresses[3+i])
		c.start(name)
	}
	return c
}

// freeAddresses are below the ports that systems hand out, so that no other test is given one while its node is down.
func freeAddresses(n int) (addresses []string) {
	for len(addresses) < n {
		if listener, err := net.Listen("tcp", fmt.Sprint("127.0.0.1:", 20000+rand.IntN(12000))); err == nil {
			defer listener.Close()
			addresses = append(addresses, listener.Addr().String())
		}
	}
	return addresses
}

func (c *cluster) start(name string) {
	c.nodes[name] = spawn(c.t, c.dir, nil, "nats-server", name+".conf")
	c.nodes[name].awaitLog("Server is ready")
}

func TestLosingTheClustersLeaderChangesNoRow(t *testing.T) { loseLeaders(t, schemas.JobStream) }

func TestLosingEachLeaderInTurn(t *testing.T) {
	testenv.Long(t)
	loseLeaders(t, schemas.ResultStream, schemas.JobStream, schemas.MarketStream, "KV_"+schemas.LatestBucket, "KV_RECAL_LEADERS")
}

// loseLeaders kills the leader of each stream in the middle of a wave, which the two other nodes must finish.
func loseLeaders(t *testing.T, streams ...string) {
	scenario(t)
	c := startCluster(t)
	s := newSite(t)
	s.url, s.replicas = strings.Join(c.urls, ","), 3
	s.startAll("publisher", "publisher", "calibrator", "calibrator", "ingest")
	js := s.jetStream()
	s.sendWave()
	s.awaitWaves()
	for aim := newAim(t, len(streams)); aim.unmet(); {
		leader := ""
		eventually(t, "three current replicas", func() bool {
			leader = soundLeader(t.Context(), js, streams[aim.hits])
			return leader != ""
		})
		before := s.count("fits")
		s.sendWave()
		eventually(t, "the wave to begin", func() bool { return s.count("fits") > before })
		aim.delay()
		c.nodes[leader].kill()
		aim.record(!s.caughtUp())
		if s.awaitWaves(); aim.unmet() {
			c.start(leader)
		}
	}
	s.verify()
}

// soundLeader names the leader of a stream that has two current followers, or else nothing.
func soundLeader(ctx context.Context, js jetstream.JetStream, name string) string {
	ctx, cancel := context.WithTimeout(ctx, 2*time.Second)
	defer cancel()
	stream, err := js.Stream(ctx, name)
	if err != nil {
		return ""
	}
	group := stream.CachedInfo().Cluster
	if len(group.Replicas) != 2 || !group.Replicas[0].Current || !group.Replicas[1].Current {
		return ""
	}
	return group.Leader
}
