package broker

import (
	"testing"

	"github.com/mochi-mqtt/server/v2/packets"

	topics "github.com/spazzino/spazzino/proto-topics"
)

func TestARetainedCommandOfHomeAssistantIsMarkedAndNotKept(t *testing.T) {
	for _, c := range []struct {
		topic, payload string
		retain         bool
		want           string
		kept           bool
	}{
		{"spazzino-ha/r/command", "start", true, topics.RetainedMark + "start", false},
		{"spazzino-ha/r/command", "start", false, "start", false},
		{"spazzino-ha/r/command", "", true, "", false},
		{"spazzino/r/ctrlEvent/base/velocity", `{"linear":1}`, true, topics.RetainedMark + `,"linear":1}`, false},
		{"spazzino-ha/r/state", "idle", true, "idle", true},
	} {
		sent := packets.Packet{FixedHeader: packets.FixedHeader{Retain: c.retain}, TopicName: c.topic, Payload: []byte(c.payload)}
		if got, err := new(guard).OnPublish(nil, sent); err != nil || string(got.Payload) != c.want || got.FixedHeader.Retain != c.kept {
			t.Errorf("%+v became %q, retained %t: %v", c, got.Payload, got.FixedHeader.Retain, err)
		}
	}
}
