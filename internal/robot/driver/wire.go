package driver

import (
	"context"
	"fmt"
	"net"
	"strconv"
	"strings"
	"time"
)

// Patience bounds the wait for a connection, and for a write.
const Patience = 3 * time.Second

// Dial opens a connection, as net.Dialer.DialContext does.
type Dial func(ctx context.Context, network, address string) (net.Conn, error)

// DialTCP is a Dial that notices within seconds when the other machine has gone.
func DialTCP(ctx context.Context, network, address string) (net.Conn, error) {
	dialer := net.Dialer{Timeout: Patience, KeepAliveConfig: net.KeepAliveConfig{Enable: true, Idle: time.Second, Interval: time.Second, Count: 3}}
	return dialer.DialContext(ctx, network, address)
}

// HostPort completes an address that may lack its host or its port.
func HostPort(address, defaultPort string) (string, error) {
	host, port, err := net.SplitHostPort(address)
	if err != nil {
		host, port, err = net.SplitHostPort(address + ":" + defaultPort)
	}
	if _, badPort := strconv.ParseUint(port, 10, 16); err != nil || badPort != nil || !plainHost(host) {
		return "", fmt.Errorf("the driver's address %.80q is not a host and port such as 127.0.0.1:%s", address, defaultPort)
	}
	if host == "" {
		host = "127.0.0.1"
	}
	return net.JoinHostPort(host, port), nil
}

func plainHost(host string) bool { return !strings.ContainsAny(host, "/@?# ") }

// Heard is something that a robot said and when, or the error that ended the connection.
type Heard[T any] struct {
	Said T
	At   time.Time
	Err  error
}

// Listen calls next until it fails, on a goroutine of its own, so that each
// message gets the time at which it came. Call stop, and make next fail, to end it.
func Listen[T any](next func() (T, error)) (heard <-chan Heard[T], stop func()) {
	messages, stopped := make(chan Heard[T], 256), make(chan struct{})
	go func() {
		for err := error(nil); err == nil; {
			var said T
			said, err = next()
			select {
			case messages <- Heard[T]{said, time.Now(), err}:
			case <-stopped:
				return
			}
		}
	}()
	return messages, func() { close(stopped) }
}

// Await returns the next message. It reports false once the deadline has passed
// or halt is closed, but first returns whatever came before the deadline.
func Await[T any](heard <-chan Heard[T], deadline time.Time, halt <-chan struct{}) (Heard[T], bool) {
	timer := time.NewTimer(time.Until(deadline))
	defer timer.Stop()
	select {
	case h := <-heard:
		return h, true
	case <-halt:
		return Heard[T]{}, false
	case <-timer.C:
	}
	select {
	case h := <-heard:
		return h, true
	default:
		return Heard[T]{}, false
	}
}

// Closed reports whether a halt has been asked for.
func Closed(halt <-chan struct{}) bool {
	select {
	case <-halt:
		return true
	default:
		return false
	}
}
