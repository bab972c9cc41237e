package secure

import (
	"fmt"
	"log/slog"
	"net"
	"net/netip"
	"strconv"
	"strings"
)

// Loopback reports whether a host, with or without a port, can only mean this machine.
func Loopback(host string) bool {
	if bare, _, err := net.SplitHostPort(host); err == nil {
		host = bare
	}
	ip, err := netip.ParseAddr(strings.Trim(host, "[]"))
	return strings.EqualFold(host, "localhost") || err == nil && ip.IsLoopback()
}

// CheckListen refuses an address that would let other machines in without authentication. The empty address stands
// for a default on loopback.
func CheckListen(address string, authenticated bool) error {
	if address == "" {
		return nil
	}
	_, port, err := net.SplitHostPort(address)
	if err == nil {
		_, err = strconv.ParseUint(port, 10, 16)
	}
	if err != nil {
		return fmt.Errorf("listen: %q is not a host and a port, as in 127.0.0.1:8080", address)
	}
	if !Loopback(address) && !authenticated {
		return fmt.Errorf("listen: other machines can reach %s, so it needs authentication; add users, or listen on 127.0.0.1:%s", address, port)
	}
	return nil
}

// Listen listens on the address chosen. With none it tries the usual one, and then any free port of that host.
func Listen(chosen, usual string, log *slog.Logger) (net.Listener, error) {
	if chosen != "" {
		return net.Listen("tcp", chosen)
	}
	listener, err := net.Listen("tcp", usual)
	if err == nil {
		return listener, nil
	}
	host, _, _ := net.SplitHostPort(usual) // The usual address is a constant.
	if listener, err = net.Listen("tcp", net.JoinHostPort(host, "0")); err == nil {
		log.Warn("the default port is taken, so a free one is used", "default", usual, "address", listener.Addr().String())
	}
	return listener, err
}
