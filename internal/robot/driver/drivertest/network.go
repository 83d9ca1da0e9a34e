package drivertest

import (
	"context"
	"net"
	"sync"
	"syscall"
	"time"
)

// Listener is a net.Listener in memory.
type Listener struct {
	conns  chan net.Conn
	closed chan struct{}
	once   sync.Once
}

// NewListener returns one that refuses whoever dials while nobody accepts.
func NewListener() *Listener {
	return &Listener{conns: make(chan net.Conn), closed: make(chan struct{})}
}

// Dial is a driver.Dial that reaches this listener, whatever the address.
func (l *Listener) Dial(context.Context, string, string) (net.Conn, error) {
	near, far := net.Pipe()
	select {
	case l.conns <- far:
		return near, nil
	case <-time.After(time.Microsecond):
		return nil, syscall.ECONNREFUSED
	}
}

// Accept implements net.Listener.
func (l *Listener) Accept() (net.Conn, error) {
	select {
	case conn := <-l.conns:
		return conn, nil
	case <-l.closed:
		return nil, net.ErrClosed
	}
}

// Close implements net.Listener.
func (l *Listener) Close() error {
	l.once.Do(func() { close(l.closed) })
	return nil
}

// Addr implements net.Listener.
func (l *Listener) Addr() net.Addr { return &net.TCPAddr{} }

// Log is a list of texts that goroutines may share.
type Log struct {
	mutex sync.Mutex
	texts []string
}

// Add appends a text.
func (l *Log) Add(text string) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.texts = append(l.texts, text)
}

// All returns the texts so far.
func (l *Log) All() []string {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	return l.texts[:len(l.texts):len(l.texts)]
}
