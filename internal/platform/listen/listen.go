// Package listen opens ports, with errors that tell a person what to do.
package listen

import (
	"errors"
	"fmt"
	"net"
	"strconv"
	"syscall"
)

// ErrAddress marks an address that is not written as one.
var ErrAddress = errors.New("not a host and port such as 127.0.0.1:8080")

// TCP listens on an address. One with no host, such as ":8080", means this
// machine only; 0.0.0.0 opens it to the network. The error names what wanted
// the port, and the flag that moves it.
func TCP(address, what, flag string) (net.Listener, error) {
	return open(address, what, flag, func(address string) (net.Listener, error) { return net.Listen("tcp", address) })
}

// UDP is TCP for datagrams.
func UDP(address, what, flag string) (*net.UDPConn, error) {
	return open(address, what, flag, func(address string) (*net.UDPConn, error) {
		local, err := net.ResolveUDPAddr("udp", address)
		if err != nil {
			return nil, err
		}
		return net.ListenUDP("udp", local)
	})
}

func open[Port any](address, what, flag string, listen func(string) (Port, error)) (none Port, err error) {
	host, port, err := net.SplitHostPort(address)
	if _, badPort := strconv.ParseUint(port, 10, 16); err != nil || badPort != nil {
		return none, fmt.Errorf("%s %q is %w", flag, address, ErrAddress)
	}
	if host == "" {
		address = net.JoinHostPort("127.0.0.1", port)
	}
	listener, err := listen(address)
	if errors.Is(err, syscall.EADDRINUSE) {
		return none, fmt.Errorf("%s cannot listen on %s, which is already in use: stop the program that has the port, or choose another with %s", what, address, flag)
	}
	if err != nil {
		return none, fmt.Errorf("%s cannot listen (%s): %w", what, flag, err)
	}
	return listener, nil
}

// Local returns the address at which this machine reaches a listener.
func Local(l net.Listener) string { return reachable(*l.Addr().(*net.TCPAddr)) }

// LocalUDP is Local for datagrams.
func LocalUDP(c *net.UDPConn) string { return reachable(net.TCPAddr(*c.LocalAddr().(*net.UDPAddr))) }

func reachable(address net.TCPAddr) string {
	if address.IP.IsUnspecified() {
		address.IP = net.IPv4(127, 0, 0, 1)
	}
	return address.String()
}
