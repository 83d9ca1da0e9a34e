// Package broker is the embedded MQTT broker and its access rules: a client
// without credentials may only read, and only from the same machine, and an
// account may publish only what topics.Grants gives it.
package broker

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"net"
	"sync"
	"time"

	mochi "github.com/mochi-mqtt/server/v2"
	"github.com/rs/zerolog"

	"github.com/spazzino/spazzino/internal/platform/health"
	"github.com/spazzino/spazzino/internal/platform/listen"
)

// DefaultListen is where the broker listens unless told otherwise.
const DefaultListen = "127.0.0.1:1883"

// qakTopics are those that Config.QAK opens.
const qakTopics = "unibo/#"

const (
	maxPacket = 2_000_000
	// greetingTime is how long a new connection has to send its CONNECT.
	greetingTime = 10 * time.Second
	// queued is how many messages may wait for a slow client before it loses some.
	queued = 2048
)

// Config is how the broker is set up.
type Config struct {
	// Listen is a host and port. Port 0 picks a free one.
	Listen string
	// Data is the data folder, where the accounts' passwords are made and kept.
	Data string
	// Enclosed says that only this machine can reach Listen, whatever its host:
	// the broker is in a container whose port is published on loopback. Then every
	// client counts as one on this machine.
	Enclosed bool
	// QAK lets clients on this machine publish under unibo/ without an account, as the courses' programs do.
	QAK bool
	Log zerolog.Logger
}

// Broker is a broker that has its port.
type Broker struct {
	listener net.Listener
	server   *mochi.Server
	guard    *guard
	log      zerolog.Logger
}

// New takes the port and loads the accounts. Run must follow, to give the port back.
func New(cfg Config) (*Broker, error) {
	if cfg.Data == "" {
		return nil, errors.New("the broker needs a data folder for its passwords")
	}
	log := cfg.Log.With().Str("service", "broker").Logger()
	guard, err := newGuard(cfg, log)
	if err != nil {
		return nil, err
	}
	limits := mochi.NewDefaultServerCapabilities()
	limits.MaximumMessageExpiryInterval = 0 // or retained state vanishes after a day
	limits.MaximumPacketSize = maxPacket
	limits.MaximumClientWritesPending = queued
	server := mochi.New(&mochi.Options{Capabilities: limits, Logger: slog.New(slog.DiscardHandler), SysTopicResendInterval: 60})
	if err := errors.Join(server.AddHook(guard, nil), server.AddHook(&retainLock{}, nil)); err != nil {
		return nil, err
	}
	listener, err := listen.TCP(cmp.Or(cfg.Listen, DefaultListen), "the broker", "--listen")
	if err != nil {
		return nil, err
	}
	return &Broker{listener, server, guard, log}, nil
}

// URL returns the address at which this machine reaches the broker.
func (b *Broker) URL() string { return "tcp://" + listen.Local(b.listener) }

// Run serves until ctx ends.
//
// It accepts and closes the connections itself, because mochi's listeners set
// no deadline before CONNECT, and its Close can hang on a client that is connecting.
func (b *Broker) Run(ctx context.Context) error {
	defer b.listener.Close()
	if err := b.server.Serve(); err != nil {
		return err
	}
	defer b.server.Close()
	health.Watch(ctx, vitals{b.server.Info, b.guard})
	var clients sync.WaitGroup
	defer clients.Wait()
	context.AfterFunc(ctx, func() { _ = b.listener.Close() })
	for ctx.Err() == nil {
		conn, err := b.listener.Accept()
		if err == nil {
			clients.Go(func() { b.serve(ctx, conn) })
		} else if ctx.Err() == nil {
			b.log.Warn().Err(err).Msg("cannot accept a client")
			time.Sleep(100 * time.Millisecond) // out of file descriptors, most likely
		}
	}
	return nil
}

func (b *Broker) serve(ctx context.Context, conn net.Conn) {
	defer conn.Close()
	defer context.AfterFunc(ctx, func() { _ = conn.Close() })()
	if conn.SetDeadline(time.Now().Add(greetingTime)) == nil {
		_ = b.server.EstablishConnection("tcp", conn) // the guard logs what matters
	}
}
