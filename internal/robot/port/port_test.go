package port

import (
	"context"
	"io"
	"net"
	"strings"
	"testing"
	"testing/synctest"
)

func TestAddresses(t *testing.T) {
	for given, want := range map[string]string{
		"/dev/serial/by-path/pci-0000:00:14.0\r\n": "/dev/serial/by-path/pci-0000:00:14.0", "com3": "com3", ":6638": "127.0.0.1:6638",
		"TCP://roomba.local:23/": "roomba.local:23", "[::1]:23": "[::1]:23",
		"": "", "roomba.local": "", "roomba:0": "", "roomba:99999": "", "http://roomba:80": "",
	} {
		if got, err := ParseAddress(given); got != want || (err == nil) != (want != "") {
			t.Errorf("%q gives %q, %v; want %q", given, got, err, want)
		}
	}
}

// pipes opens a line whose far ends a test holds.
func pipes() (*Line, <-chan net.Conn) {
	ends := make(chan net.Conn, 8)
	line := NewLine(func(context.Context) (io.ReadWriteCloser, error) {
		near, far := net.Pipe()
		ends <- far
		return near, nil
	})
	line.Start()
	return line, ends
}

func TestALostLineOpensAgainWithNoOldOrders(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		line, ends := pipes()
		far := <-ends
		if _, err := far.Write([]byte("hello")); err != nil || far.Close() != nil {
			t.Fatal(err)
		}
		opened, data, closed := <-line.Inbox(), <-line.Inbox(), <-line.Inbox()
		if opened != (Opened{}) || string(data.(Data).Bytes) != "hello" || !strings.Contains(closed.(Closed).Err.Error(), "was lost") {
			t.Errorf("got %v, %v, %v", opened, data, closed)
		}
		line.Write([]byte("old"))
		far = <-ends
		<-line.Inbox()
		line.Write([]byte("last"))
		go line.Close()
		if got, err := io.ReadAll(far); string(got) != "last" {
			t.Errorf("the device got %q, %v", got, err)
		}
	})
}

func TestALineThatTakesNothingIsClosedAndNeverBlocks(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		line, _ := pipes()
		defer line.Close()
		<-line.Inbox()
		for range 2 * backlog {
			line.Write([]byte("order"))
		}
		if _, closed := (<-line.Inbox()).(Closed); !closed {
			t.Error("it stays open")
		}
	})
}
