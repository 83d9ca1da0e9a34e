package faults

import (
	"bufio"
	"net"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/eclipse/paho.mqtt.golang/packets"

	topics "github.com/spazzino/spazzino/proto-topics"
)

// proxy stands between the services and the broker. While it garbles, it
// delays, repeats and drops some of the commands and replies that they publish.
type proxy struct {
	url, broker                string
	deafMind                   atomic.Bool // loses each Stop on its way to the mind
	garbling                   atomic.Bool
	seen                       atomic.Int64
	delayed, repeated, dropped atomic.Int64
}

func newProxy(t *testing.T, broker string) *proxy {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { listener.Close() })
	p := &proxy{url: "tcp://" + listener.Addr().String(), broker: broker}
	go func() {
		for {
			client, err := listener.Accept()
			if err != nil {
				return
			}
			go p.serve(client)
		}
	}()
	return p
}

func (p *proxy) garble(on bool) { p.garbling.Store(on) }

func (p *proxy) garbledEach(times int64) bool {
	return min(p.delayed.Load(), p.repeated.Load(), p.dropped.Load()) >= times
}

func (p *proxy) serve(client net.Conn) {
	defer client.Close()
	broker, err := net.Dial("tcp", p.broker)
	if err != nil {
		return
	}
	defer broker.Close()
	for {
		packet, err := packets.ReadPacket(client)
		if err != nil {
			return
		}
		if connect, ok := packet.(*packets.ConnectPacket); ok {
			go p.deliver(broker, client, strings.Contains(connect.ClientIdentifier, topics.RobotMind))
		}
		p.forward(packet, func() { _ = packet.Write(broker) }) // a broken connection ends the read
	}
}

// deliver passes on what the broker sends, until either end closes.
func (p *proxy) deliver(broker, client net.Conn, isMind bool) {
	defer client.Close()
	for reader := bufio.NewReader(broker); ; {
		packet, err := packets.ReadPacket(reader)
		if publish, ok := packet.(*packets.PublishPacket); ok && isMind && p.deafMind.Load() && strings.HasSuffix(publish.TopicName, topics.StopWork{}.Topic()) {
			continue
		}
		if err != nil || packet.Write(client) != nil {
			return
		}
	}
}

// forward picks its victims by count, with a period that shares no factor with the messages of a step.
func (p *proxy) forward(packet packets.ControlPacket, send func()) {
	publish, ok := packet.(*packets.PublishPacket)
	if !ok || !p.garbling.Load() || !strings.Contains(publish.TopicName, "/dispatch/") && !strings.Contains(publish.TopicName, "/reply/") {
		send()
		return
	}
	switch p.seen.Add(1) % 19 {
	case 3:
		p.delayed.Add(1)
		time.AfterFunc(300*time.Millisecond, send)
	case 8, 11:
		p.repeated.Add(1)
		send()
		time.AfterFunc(100*time.Millisecond, send)
	case 15:
		p.dropped.Add(1)
	default:
		send()
	}
}
