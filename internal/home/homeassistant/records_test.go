package homeassistant

import (
	"encoding/json"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/spazzino/spazzino/pkg/grid"
	topics "github.com/spazzino/spazzino/proto-topics"
)

func TestEachEndOfAJobIsOneEvent(t *testing.T) {
	h := newHome(t)
	h.press("start")
	h.await("cleaning")
	h.await("docked")
	h.driveOff()
	h.must(h.Do(topics.SetTemperature{Celsius: new(40.0)}))
	shown := h.await("error")
	if shown.CanStart || shown.Hindrance == none || shown.LastResult != "failed" || shown.TotalJobs != 2 {
		t.Errorf("it shows %+v", shown)
	}
	h.Disconnect(topics.HomeAssistant)
	h.Connect(topics.HomeAssistant)
	h.Run(time.Second)

	var types []string
	for _, payload := range h.heard[h.topic(eventTopic)] {
		var event struct {
			Type string `json:"event_type"`
		}
		h.must(json.Unmarshal(payload, &event))
		types = append(types, event.Type)
	}
	if want := []string{"finished", "failed"}; !slices.Equal(types, want) {
		t.Errorf("the events are %v, want %v", types, want)
	}
}

func TestCommandsWithPlaces(t *testing.T) {
	zone := topics.Area{From: grid.Cell{X: 1, Y: 2}, To: grid.Cell{X: 3, Y: 4}}
	for payload, want := range map[string]topics.Command{
		`{"command":"go_to","x":3,"y":0}`:                          topics.GoTo{X: new(3), Y: new(0)},
		`{"command":"go_to","x":3}`:                                nil,
		`{"command":"clean_zones","zones":[[1,2,3,4]],"passes":2}`: topics.StartClean{HomeFirst: true, Cleaning: topics.Cleaning{Zones: []topics.Area{zone}, Passes: 2}},
		`{"command":"clean_zones","zones":[[1,2,3]]}`:              nil,
		`{"command":"clean_zones"}`:                                nil,
		`{"command":"start","zones":[[1,2,3,4]]}`:                  nil,
		`{"command":"clean_spot","x":1,"y":2}`:                     topics.StartClean{HomeFirst: true, Cleaning: topics.Cleaning{Spot: &zone.From}},
		`{"command":"clean_rooms","rooms":["Hall"],"passes":9}`:    nil,
		`reset_brush`: topics.ResetPart{Part: topics.PartBrush},
	} {
		if got, err := parseCommand([]byte(payload)); !reflect.DeepEqual(got, want) || (err == nil) != (want != nil) {
			t.Errorf("%s: got %+v, %v, want %+v", payload, got, err, want)
		}
	}
}
