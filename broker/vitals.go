package broker

import (
	"sync/atomic"

	"github.com/mochi-mqtt/server/v2/system"

	"github.com/spazzino/spazzino/internal/platform/health"
)

// vitals is what a monitor sees of a broker that is serving.
type vitals struct {
	info  *system.Info
	guard *guard
}

func (vitals) Health() (name, trouble string) { return "broker", "" }

func (v vitals) Samples() []health.Sample {
	sample := func(name, help string, value int64) health.Sample {
		return health.Sample{Name: "spazzino_broker_" + name, Help: help, Value: float64(value)}
	}
	return []health.Sample{
		sample("clients", "Clients that are connected.", atomic.LoadInt64(&v.info.ClientsConnected)),
		sample("retained_messages", "Retained messages.", atomic.LoadInt64(&v.info.Retained)),
		sample("messages_received_total", "Messages received.", atomic.LoadInt64(&v.info.MessagesReceived)),
		sample("messages_sent_total", "Messages sent.", atomic.LoadInt64(&v.info.MessagesSent)),
		sample("messages_dropped_total", "Messages dropped for clients that did not keep up.", atomic.LoadInt64(&v.info.MessagesDropped)),
		sample("refusals_total", "Connections and messages that the access rules refused.", v.guard.refusals.Load()),
	}
}
