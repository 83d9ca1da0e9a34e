package bus

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/url"
	"time"

	mqtt "github.com/eclipse/paho.mqtt.golang"

	"github.com/spazzino/spazzino/internal/platform/actor"
	topics "github.com/spazzino/spazzino/proto-topics"
)

const (
	keepAlive = 4 * time.Second
	// patience bounds every wait for the broker.
	patience = 3 * time.Second

	subscriptionRefused = 0x80
)

// conn is one connection to the broker. It never reconnects.
type conn struct {
	client mqtt.Client
	socket *socket
	queue  *queue
	lost   chan error
	closed chan struct{}
}

// session is who connects, and what for.
type session struct {
	service, clientID string
	// fleet says that it serves every robot.
	fleet   bool
	filters []string
	// willTopic, if set, is where the broker says that the client is offline.
	willTopic string
	// screen, if set, reports whether to queue a message.
	screen func(*conn, actor.Outside) bool
}

// dial connects and subscribes.
func dial(ctx context.Context, cfg Config, s session) (*conn, error) {
	username, password, err := cfg.credentials(s.service, s.fleet)
	if err != nil {
		return nil, err
	}
	c := &conn{queue: newQueue(), lost: make(chan error, 1), closed: make(chan struct{})}
	options := mqtt.NewClientOptions().
		AddBroker(cfg.Broker).SetTLSConfig(cfg.TLS).SetProtocolVersion(4).
		SetClientID(s.clientID).SetUsername(username).SetPassword(password).
		SetAutoReconnect(false).SetKeepAlive(keepAlive).
		SetConnectTimeout(patience).SetPingTimeout(patience).SetWriteTimeout(patience).
		SetLogger(slog.New(slog.DiscardHandler)). // its own formats every line before discarding it
		SetConnectionLostHandler(func(_ mqtt.Client, err error) { c.lost <- err }).
		SetCustomOpenConnectionFn(func(broker *url.URL, options mqtt.ClientOptions) (net.Conn, error) {
			opened, err := open(*broker, options)
			if err != nil {
				return nil, err
			}
			c.socket = newSocket(opened, func(m actor.Outside) {
				if s.screen == nil || s.screen(c, m) {
					c.queue.push(m, c.closed)
				}
			})
			return c.socket, nil
		})
	if s.willTopic != "" {
		options.SetBinaryWill(s.willTopic, mustJSON(topics.Presence{}), 0, true)
	}
	c.client = mqtt.NewClient(options)

	if err = await(ctx, c.client.Connect()); err != nil {
		err = explain(err, cfg, username)
	} else if len(s.filters) > 0 {
		err = c.subscribe(ctx, s.filters)
	}
	if err != nil {
		c.close()
		return nil, err
	}
	return c, nil
}

func (c *conn) subscribe(ctx context.Context, filters []string) error {
	wanted := map[string]byte{}
	for _, filter := range filters {
		wanted[filter] = 0
	}
	token := c.client.SubscribeMultiple(wanted, nil)
	if err := await(ctx, token); err != nil {
		return fmt.Errorf("subscribing: %w", err)
	}
	for filter, code := range token.(*mqtt.SubscribeToken).Result() {
		if code == subscriptionRefused {
			return fmt.Errorf("it refused the subscription to %s: check its access rules", filter)
		}
	}
	return nil
}

// publish sends a message at most once. A connection that fails says so on lost.
func (c *conn) publish(topic string, payload []byte, retain bool) {
	_ = c.socket.publish(topic, payload, retain)
}

// close disconnects politely, so the will is not sent.
func (c *conn) close() {
	close(c.closed)
	c.client.Disconnect(250)
}

func await(ctx context.Context, token mqtt.Token) error {
	select {
	case <-token.Done():
		return token.Error()
	case <-time.After(patience + time.Second):
		return errors.New("it does not answer")
	case <-ctx.Done():
		return ctx.Err()
	}
}
