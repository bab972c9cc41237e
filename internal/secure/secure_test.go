package secure_test

import (
	"bytes"
	"log/slog"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/recal/recal/internal/secure"
)

func TestOnlyLoopbackNeedsNoAuthentication(t *testing.T) {
	for address, open := range map[string]bool{
		"": true, "127.0.0.1:0": true, "127.1.2.3:80": true, "[::1]:80": true, "LocalHost:80": true,
		":80": false, "0.0.0.0:80": false, "[::]:80": false, "192.0.2.1:80": false, "localhost.example:80": false,
	} {
		if err := secure.CheckListen(address, false); (err == nil) != open {
			t.Errorf("%q without users: %v", address, err)
		}
		if err := secure.CheckListen(address, true); err != nil {
			t.Errorf("%q with users: %v", address, err)
		}
	}
	for _, address := range []string{"8080", "127.0.0.1", "127.0.0.1:http", "127.0.0.1:70000"} {
		if secure.CheckListen(address, true) == nil {
			t.Errorf("%q was accepted", address)
		}
	}
}

func TestOnlyADefaultPortGivesWay(t *testing.T) {
	taken, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer taken.Close()
	var said bytes.Buffer
	log := slog.New(slog.NewTextHandler(&said, nil))
	if _, err := secure.Listen(taken.Addr().String(), "127.0.0.1:0", log); err == nil {
		t.Error("a chosen port gave way")
	}
	other, err := secure.Listen("", taken.Addr().String(), log)
	if err != nil {
		t.Fatal(err)
	}
	defer other.Close()
	if address := other.Addr().String(); !secure.Loopback(address) || !strings.Contains(said.String(), address) {
		t.Errorf("listening on %s after saying %q", address, &said)
	}
}

func TestASecretIsNeverEmpty(t *testing.T) {
	t.Setenv("RECAL_TEST_SET", "one")
	t.Setenv("RECAL_TEST_BLANK", " ")
	file := filepath.Join(t.TempDir(), "secret")
	if err := os.WriteFile(file, []byte("two\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	for secret, want := range map[secure.Secret]string{
		{Env: "RECAL_TEST_SET"}: "one", {File: file}: "two",
		{Env: "RECAL_TEST_BLANK"}: "", {File: file + "-missing"}: "", {Env: "RECAL_TEST_SET", File: file}: "",
	} {
		if got, err := secret.Read(); got != want || (err != nil) != (want == "") {
			t.Errorf("%+v gave %q, %v", secret, got, err)
		}
	}
}
