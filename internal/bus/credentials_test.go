package bus_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nkeys"

	"github.com/recal/recal/internal/bus"
	"github.com/recal/recal/internal/bus/bustest"
	"github.com/recal/recal/internal/secure"
	"github.com/recal/recal/internal/testenv"
)

func TestEachWayToSignInOpensItsServer(t *testing.T) {
	t.Setenv("SECRET", "hunter2")
	secret, seedFile := secure.Secret{Env: "SECRET"}, filepath.Join(t.TempDir(), "user.nk")
	pair, err := nkeys.CreateUser()
	check(t, err)
	public, _ := pair.PublicKey()
	seed, _ := pair.Seed()
	check(t, os.WriteFile(seedFile, seed, 0o600))
	cert, key := testenv.Certificate(t)
	mutual, err := server.GenTLSConfig(&server.TLSConfigOpts{CertFile: cert, KeyFile: key, CaFile: cert, Verify: true})
	check(t, err)
	for name, way := range map[string]struct {
		server *server.Options
		client bus.Settings
	}{
		"password":    {&server.Options{Username: "me", Password: "hunter2"}, bus.Settings{User: "me", Password: secret}},
		"token":       {&server.Options{Authorization: "hunter2"}, bus.Settings{Token: secret}},
		"nkey":        {&server.Options{Nkeys: []*server.NkeyUser{{Nkey: public}}}, bus.Settings{NKey: seedFile}},
		"certificate": {&server.Options{TLSConfig: mutual}, bus.Settings{TLS: bus.TLS{CA: cert, Certificate: secure.Certificate{Cert: cert, Key: key}}}},
	} {
		t.Run(name, func(t *testing.T) {
			url := bustest.Start(t, way.server).URL()
			if _, err := bus.Open(t.Context(), bus.Options{URL: url, Log: bustest.Log(t)}); err == nil || bus.Transient(err) {
				t.Errorf("without credentials: %v", err)
			}
			enqueueLive(t, openWith(t, bus.Options{URL: url, Settings: way.client}), 1)
		})
	}
}

func TestUnsafeSettingsAreRefused(t *testing.T) {
	secret := secure.Secret{Env: "SECRET"}
	for want, settings := range map[string]bus.Settings{
		"needs authentication":   {Listen: "0.0.0.0:4222"},
		"only one of":            {Token: secret, NKey: "user.nk"},
		"both user and password": {User: "me"},
		"the role of desk":       {Users: []bus.User{{Name: "desk", Password: secret}}},
		"a name and a password":  {Users: []bus.User{{Name: "desk", Role: bus.RolePricer}}},
		"from 1 to 5":            {Replicas: 7},
		"at least 32 MiB":        {MaxBytes: 1000},
	} {
		if err := settings.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
