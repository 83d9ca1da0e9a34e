package gateway

import (
	"bufio"
	"context"
	"errors"
	"io"
	"net"
	"strings"
	"testing"
	"time"

	"github.com/spazzino/spazzino/internal/testkit"
)

// server serves until the test ends, and returns its events and a way to connect.
func server(t *testing.T) (<-chan any, func(text string) net.Conn) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	inbox, done := make(chan any), make(chan struct{})
	go func() {
		Serve(ctx, []net.Listener{listener}, inbox)
		close(done)
	}()
	t.Cleanup(func() {
		cancel()
		<-done
	})
	return inbox, func(text string) net.Conn {
		conn, err := net.Dial("tcp", listener.Addr().String())
		if err == nil {
			t.Cleanup(func() { conn.Close() })
			_, err = io.WriteString(conn, text)
			err = errors.Join(err, conn.SetDeadline(time.Now().Add(testkit.Patience)))
		}
		if err != nil {
			t.Fatal(err)
		}
		return conn
	}
}

func TestALongLineIsSkippedAndAHalfClosedProgramIsAnswered(t *testing.T) {
	inbox, dial := server(t)
	conn := dial(strings.Repeat("x", 3*maxLine) + "\nlast")
	if err := conn.(*net.TCPConn).CloseWrite(); err != nil {
		t.Fatal(err)
	}
	long, last, gone := (<-inbox).(Line), (<-inbox).(Line), (<-inbox).(Gone)
	gone.Link.Send("bye")
	gone.Link.Close()
	if rest, err := io.ReadAll(conn); !errors.Is(long.Problem, tooLong) || last.Text != "last" || last.Problem != nil || string(rest) != "bye\n" || err != nil {
		t.Errorf("%v, %+v, %q, %v", long.Problem, last, rest, err)
	}
}

func TestABrowserIsSentAway(t *testing.T) {
	inbox, dial := server(t)
	dial("POST / HTTP/1.1\r\nHost: localhost\r\n\r\nmsg(cmd,dispatch,gui23xyz9526,basicrobot,cmd(w),1)\n")
	<-inbox
	if line, next := (<-inbox).(Line), <-inbox; !errors.Is(line.Problem, notHTTP) || next != (Gone{line.From}) {
		t.Errorf("%+v, %+v", line, next)
	}
}

func TestAFloodIsSentAway(t *testing.T) {
	inbox, dial := server(t)
	dial(strings.Repeat("\n", 60*lineBurst))
	lines := 0
	for (<-inbox).(Line).Problem == nil {
		lines++
	}
	if _, gone := (<-inbox).(Gone); !gone || lines < lineBurst {
		t.Errorf("gone after %d lines: %t", lines, gone)
	}
}

func TestAProgramThatNeverReadsIsCutOff(t *testing.T) {
	inbox, dial := server(t)
	dial("hello\n")
	deaf, reply := (<-inbox).(Line).From, strings.Repeat("x", 1<<20)
	for range 64 {
		deaf.Send(reply)
	}
	if event := <-inbox; event != (Gone{deaf}) {
		t.Errorf("%+v", event)
	}
}

func TestConnectionsAreLimited(t *testing.T) {
	inbox, dial := server(t)
	for range maxConnections {
		dial("hello\n")
		<-inbox
	}
	if line, err := bufio.NewReader(dial("")).ReadString('\n'); !strings.Contains(line, "error(busy,") {
		t.Errorf("%q, %v", line, err)
	}
}
