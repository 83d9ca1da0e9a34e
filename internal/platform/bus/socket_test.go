package bus

import (
	"bytes"
	"errors"
	"io"
	"net"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"testing/synctest"
	"time"

	"github.com/eclipse/paho.mqtt.golang/packets"
	"pgregory.net/rapid"

	"github.com/spazzino/spazzino/internal/platform/actor"
	"github.com/spazzino/spazzino/internal/testkit"
)

// recording is a connection that plays some bytes, and keeps those that it is sent.
type recording struct {
	net.Conn
	played io.Reader
	sent   bytes.Buffer
}

func (r *recording) Read(p []byte) (int, error)     { return r.played.Read(p) }
func (r *recording) Write(p []byte) (int, error)    { return r.sent.Write(p) }
func (*recording) SetWriteDeadline(time.Time) error { return nil }

// messages have lengths round those at which MQTT needs another byte to give them.
var messages = rapid.Custom(func(t *rapid.T) actor.Outside {
	size := rapid.SampledFrom([]int{0, 110, 16_370}).Draw(t, "size") + rapid.IntRange(0, 20).Draw(t, "more")
	return actor.Outside{
		Topic: rapid.StringMatching(`[a-zé/]{1,8}`).Draw(t, "topic"), Payload: bytes.Repeat([]byte{rapid.Byte().Draw(t, "byte")}, size), Retained: rapid.Bool().Draw(t, "retained"),
	}
})

func byPaho(m actor.Outside) *packets.PublishPacket {
	return &packets.PublishPacket{FixedHeader: packets.FixedHeader{MessageType: packets.Publish, Retain: m.Retained}, TopicName: m.Topic, Payload: m.Payload}
}

func TestMessagesBypassTheClientAndAllElseReachesIt(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		var stream, control bytes.Buffer
		sent := rapid.SliceOfN(messages, 0, 5).Draw(t, "messages")
		for _, m := range sent {
			suback := packets.NewControlPacket(packets.Suback).(*packets.SubackPacket)
			suback.ReturnCodes = make([]byte, rapid.IntRange(1, 200).Draw(t, "filters"))
			others := []packets.ControlPacket{suback, packets.NewControlPacket(packets.Pingresp)}
			for _, packet := range others[rapid.IntRange(0, len(others)).Draw(t, "skipped"):] {
				_ = packet.Write(io.MultiWriter(&stream, &control))
			}
			_ = byPaho(m).Write(&stream)
		}
		var heard []actor.Outside
		s := newSocket(&recording{played: iotest.HalfReader(&stream)}, func(m actor.Outside) { heard = append(heard, m) })
		if passed, err := io.ReadAll(iotest.OneByteReader(s)); err != nil || !bytes.Equal(passed, control.Bytes()) {
			t.Errorf("the client read %x and %v, want %x", passed, err, control.Bytes())
		}
		if !slices.EqualFunc(sent, heard, func(a, b actor.Outside) bool { return reflect.DeepEqual(a, b) }) {
			t.Errorf("heard %.40v", heard)
		}
	})
}

func TestAMessageIsWrittenAsPahoWritesIt(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		m, conn := messages.Draw(t, "message"), &recording{}
		var want bytes.Buffer
		if err := errors.Join(byPaho(m).Write(&want), newSocket(conn, nil).publish(m.Topic, m.Payload, m.Retained)); err != nil || !bytes.Equal(conn.sent.Bytes(), want.Bytes()) {
			t.Errorf("wrote %.40x and %v, want %.40x", conn.sent.Bytes(), err, want.Bytes())
		}
	})
	for _, topic := range []string{"\xff", "a\x00", strings.Repeat("a", 1<<16)} {
		if conn := (&recording{}); newSocket(conn, nil).publish(topic, nil, false) == nil || conn.sent.Len() > 0 {
			t.Errorf("the topic %.8q was sent", topic)
		}
	}
}

func TestABrokenPacketIsNoMessage(t *testing.T) {
	for packet, want := range map[string]error{
		"\x30\x00":                  errMalformed,
		"\x30\x03\x00\x02a":         errMalformed,
		"\x32\x05\x00\x01a\x00\x01": errMalformed, // QoS 1
		"\x30\xff\xff\xff\xff\x01":  errMalformed,
		"\x30\x09\x00\x01a{":        io.ErrUnexpectedEOF,
	} {
		s := newSocket(&recording{played: strings.NewReader(packet)}, func(m actor.Outside) { t.Errorf("%q was taken for %+v", packet, m) })
		if _, err := s.Read(make([]byte, 1)); !errors.Is(err, want) {
			t.Errorf("%q gives %v, want %v", packet, err, want)
		}
	}
}

func TestABrokerThatTakesNothingIsLost(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ours, theirs := net.Pipe()
		defer theirs.Close()
		s, began := newSocket(ours, nil), time.Now()
		go func() { _, _ = packets.ReadPacket(theirs) }()
		if err := errors.Join(s.publish("taken", nil, false), s.SetDeadline(time.Time{})); err != nil { // as the client does once connected
			t.Fatal(err)
		}
		for range 2 {
			if err := s.publish("left", nil, false); !errors.Is(err, os.ErrDeadlineExceeded) || time.Since(began) != patience {
				t.Errorf("publishing gives %v after %v", err, time.Since(began))
			}
		}
		if _, err := s.Read(make([]byte, 1)); err == nil {
			t.Error("the client is not told")
		}
	})
}
