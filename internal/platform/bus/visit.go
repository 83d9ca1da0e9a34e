package bus

import (
	"context"
	"crypto/rand"
	"fmt"

	"github.com/spazzino/spazzino/internal/platform/actor"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// Visitor is a tool's connection to the broker. It has no presence, and never reconnects.
type Visitor struct{ conn *conn }

// Visit connects as the operator, unless the completed Config names an account, and subscribes to whole filters.
func Visit(ctx context.Context, cfg Config, filters ...string) (*Visitor, error) {
	c, err := dial(ctx, cfg, topics.Operator, "spazzino-"+rand.Text()[:12], nil, filters)
	if err != nil {
		return nil, err
	}
	return &Visitor{c}, nil
}

// Send publishes a message to a robot.
func (v *Visitor) Send(robot string, m topics.Message) {
	v.conn.publish(topics.Prefix(robot)+m.Topic(), mustJSON(m), false)
}

// Next waits for a message.
func (v *Visitor) Next(ctx context.Context) (actor.Outside, error) {
	select {
	case m := <-v.conn.messages:
		return actor.Outside{Topic: m.Topic(), Payload: m.Payload(), Retained: m.Retained()}, nil
	case err := <-v.conn.lost:
		return actor.Outside{}, fmt.Errorf("it closed the connection: %w", err)
	case <-ctx.Done():
		return actor.Outside{}, ctx.Err()
	}
}

// Close disconnects.
func (v *Visitor) Close() { v.conn.close() }
