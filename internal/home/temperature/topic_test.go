package temperature_test

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/spazzino/spazzino/internal/home/temperature"
	"github.com/spazzino/spazzino/internal/platform/actor"
	"github.com/spazzino/spazzino/internal/sim/virtualbus"
	"github.com/spazzino/spazzino/internal/testkit"
	topics "github.com/spazzino/spazzino/proto-topics"
)

const hall = "zigbee2mqtt/Hall sensor"

func listen(t *testing.T, topic, key string, fahrenheit bool) *bench {
	thermometer, err := temperature.NewTopic(topic, key, fahrenheit, 10*time.Minute)
	if err != nil {
		t.Fatal(err)
	}
	return start(t, thermometer)
}

func (b *bench) hear(topic, payload string, retained bool) {
	b.Tell(topics.Thermometer, actor.Outside{Topic: topic, Payload: []byte(payload), Retained: retained})
}

func TestPayloads(t *testing.T) {
	const twoProbes = `{"Time":"2023-05-28T20:04:27","DS18B20-1":{"Temperature":23.8},"DS18B20-2":{"Temperature":19},"TempUnit":"C"}`
	for _, c := range []struct {
		payload, key string
		fahrenheit   bool
		want         any
	}{
		{payload: "\ufeff 23.4\r\n", want: 23.4},
		{payload: "18,5", want: 18.5},
		{payload: "18.5\u00a0℃", fahrenheit: true, want: 18.5},
		{payload: "68°", fahrenheit: true, want: 20.0},
		{payload: `{"temperature":68,"unit":"F"}`, want: 20.0},
		{payload: `{"t":{"value":"20,0","unit_of_measurement":"°C"},"unit":"F"}`, key: "t.value", fahrenheit: true, want: 20.0},
		{payload: `{"temperature":20,"temperature_unit":"fahrenheit","unit":"%"}`, want: 20.0},
		{payload: `"-5"`, want: -5.0},
		{payload: "85", fahrenheit: true, want: 29.444},
		{payload: "77 °F", want: 25.0},
		{payload: "21°C", fahrenheit: true, want: 21.0},
		{payload: `{"temperature":20.9,"humidity":39.4,"device_temperature":40,"linkquality":131}`, want: 20.9},
		{payload: `{"temperature":"68"}`, fahrenheit: true, want: 20.0},
		{payload: `{"Time":"2023-05-28T20:04:27","SCD40":{"Temperature":77},"ESP32":{"Temperature":120},"TempUnit":"F"}`, want: 25.0},
		{payload: twoProbes, want: "one of DS18B20-1.Temperature, DS18B20-2.Temperature"},
		{payload: twoProbes, key: "DS18B20-2.Temperature", fahrenheit: true, want: 19.0},
		{payload: `{"id":0,"tC":19.8,"tF":67.6}`, fahrenheit: true, want: 19.8},
		{payload: `{"id":0,"tC":19.8,"tF":68}`, key: "tF", want: 20.0},
		{payload: `{"method":"NotifyStatus","params":{"ts":1.5,"temperature:0":{"id":0,"tC":19.8}}}`, want: 19.8},

		// These say nothing of the temperature, so the last reading stands.
		{payload: `{"battery":97,"linkquality":131}`, want: 1.0},
		{payload: `{"params":{"switch:0":{"temperature":{"tC":48}},"temperature:0":{"id":0}}}`, want: 1.0},
		{payload: `{"id":0,"output":true,"temperature":{"tC":48}}`, want: 1.0},
		{payload: "", want: 1.0},

		{payload: "nan", want: "not a temperature"},
		{payload: "None", want: "not a temperature"},
		{payload: "inf", want: "not a temperature"},
		{payload: "74.5", want: "--fahrenheit"},
		{payload: `{"temperature":2`, want: "not a temperature"},
		{payload: "-127", want: "no measurement"},
		{payload: "-196.6", fahrenheit: true, want: "no measurement"},
		{payload: "127.937", want: "no measurement"},
		{payload: "85.0", want: "losing power"},
		{payload: "185", fahrenheit: true, want: "losing power"},
		{payload: `{"id":0,"tC":null,"tF":null}`, want: "null"},
		{payload: strings.Repeat("[", topics.MaxPayload+1), want: "the limit is"},
	} {
		t.Run(fmt.Sprintf("%.40s", c.payload), func(t *testing.T) {
			b := listen(t, "attic", c.key, c.fahrenheit)
			b.hear("attic", "1 C", false)
			b.hear("attic", c.payload, false)
			b.expect(time.Second, c.want)
		})
	}
}

func TestOnlyANewMeasurementIsFresh(t *testing.T) {
	for name, c := range map[string]struct {
		first, second string
		retained      bool
		want          any
	}{
		"a steady number":     {"21", "21", false, 21.0},
		"a steady Shelly":     {`{"tC":21}`, `{"tC":21}`, false, 21.0},
		"a retained number":   {"21", "22", true, "over 10m0s old"},
		"a Tasmota copy":      {`{"Time":"1","A":{"Temperature":21}}`, `{"Time":"1","A":{"Temperature":21}}`, false, "sent again"},
		"a steady Tasmota":    {`{"Time":"1","A":{"Temperature":21}}`, `{"Time":"2","A":{"Temperature":21}}`, false, 21.0},
		"a Zigbee2MQTT copy":  {`{"temperature":21,"linkquality":9}`, `{"linkquality":null,"temperature":21}`, false, "sent again"},
		"a Zigbee2MQTT value": {`{"temperature":21,"humidity":1,"linkquality":9}`, `{"temperature":21,"humidity":2,"linkquality":9}`, false, 21.0},
		"seen lately":         {"0", `{"temperature":21,"last_seen":"2027-01-04T09:08:00+01:00"}`, true, 21.0},
		"seen long ago":       {"0", fmt.Sprintf(`{"temperature":21,"last_seen":%d}`, virtualbus.Epoch.UnixMilli()), false, "over 10m0s old"},
		"seen in the future":  {"0", `{"temperature":21,"last_seen":"2030-01-01T00:00:00Z"}`, true, "unknown age"},
		"sensors by turns":    {`{"params":{"temperature:100":{"tC":21}}}`, `{"params":{"temperature:101":{"tC":9}}}`, false, "several"},
	} {
		t.Run(name, func(t *testing.T) {
			b := listen(t, "attic", "", false)
			b.hear("attic", c.first, false)
			b.Run(9 * time.Minute)
			b.hear("attic", c.second, c.retained)
			b.expect(2*time.Minute, c.want)
		})
	}
}

func TestZigbee2MQTTsCacheIsNotAReading(t *testing.T) {
	for _, restart := range temperature.RestartTopics {
		b := listen(t, hall, "", false)
		b.hear(restart, `{"state":"online"}`, false)
		b.Run(30 * time.Second)
		b.hear(hall, `{"temperature":21}`, false)
		b.expect(time.Second, "sent again")
		b.hear(hall, `{"temperature":21.2}`, false)
		b.expect(time.Second, 21.2)
	}
}

func TestABadTopicIsRefused(t *testing.T) {
	for _, topic := range []string{"", "tele/+/SENSOR", "#", "spazzino/robot1/sensorEvent/thermometer", "a\x00b", "\xff", strings.Repeat("a", 2000)} {
		if _, err := temperature.NewTopic(topic, "", false, 0); err == nil {
			t.Errorf("%.40q was taken", topic)
		}
	}
}

func TestAnyMessageGivesItsTemperatureOrAProblem(t *testing.T) {
	forms := []string{"%v", `{"temperature":%v}`, `{"X":{"Temperature":%v},"TempUnit":"C"}`, `{"params":{"temperature:0":{"tC":%v}}}`}
	testkit.Property(t, func(r *rapid.T) {
		b, form := listen(t, "attic", "", false), rapid.SampledFrom(forms).Draw(r, "form")
		celsius := float64(rapid.IntRange(-550, 700).Draw(r, "tenths")) / 10
		b.hear("attic", fmt.Sprintf(form, celsius), false)
		b.expect(time.Second, celsius)

		b.hear("attic", fmt.Sprintf(form, rapid.OneOf(rapid.String().AsAny(), rapid.Float64().AsAny()).Draw(r, "junk")), false)
		b.Run(time.Second)
		if got := b.last.Celsius; (got == nil) == (b.last.Problem == "") || got != nil && !(math.Abs(*got) <= temperature.Hottest) {
			r.Fatalf("%+v", b.last)
		}
	})
}

func TestAReadingThatLooksLikeFahrenheitGetsAHint(t *testing.T) {
	thermometer, err := temperature.NewTopic("attic", "", false, 0)
	if err != nil {
		t.Fatal(err)
	}
	b := start(t, thermometer)
	b.hear("attic", "66", false)
	b.Run(time.Second)
	notice, _ := b.Retained(virtualbus.Robot, topics.Notice{Service: topics.Thermometer}.Topic()).(topics.Notice)
	if !strings.Contains(notice.Text, "--fahrenheit") {
		t.Errorf("got %+v", notice)
	}
}
