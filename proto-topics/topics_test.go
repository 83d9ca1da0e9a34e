package topics_test

import (
	"encoding/json"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/spazzino/spazzino/internal/testkit"
	topics "github.com/spazzino/spazzino/proto-topics"
)

func TestEveryExampleDecodesToItself(t *testing.T) {
	for _, c := range topics.Catalogue() {
		sent := exampleJSON(t, c)
		message, err := topics.Decode(strings.Replace(c.Topic(), "+", "me", 1), sent)
		if err != nil {
			t.Errorf("%s: %v", c.Topic(), err)
			continue
		}
		again, _ := json.Marshal(message)
		if reflect.TypeOf(message) != reflect.TypeOf(c.Example) || !sameJSON(sent, again) {
			t.Errorf("%s: sent %s, got the %T %s", c.Topic(), sent, message, again)
		}
		if _, isCommand := message.(topics.Command); isCommand != (topics.Receiver(c.Topic()) != "") {
			t.Errorf("%s: a dispatch, and nothing else, must carry a Request", c.Topic())
		}
	}
}

func sameJSON(a, b []byte) bool {
	var x, y any
	return json.Unmarshal(a, &x) == nil && json.Unmarshal(b, &y) == nil && reflect.DeepEqual(x, y)
}

func TestBadMessagesAreRefusedWithTheCause(t *testing.T) {
	const start = "dispatch/robot-mind/startClean"
	for _, c := range []struct {
		topic, payload string
		code           topics.Code
		cause          string
	}{
		{start, `start`, topics.CodeMalformed, "not a JSON object"},
		{start, `null`, topics.CodeMalformed, "not a JSON object"},
		{start, `{"from":`, topics.CodeMalformed, "unexpected end"},
		{start, `{"ref":1}`, topics.CodeMalformed, `"ref" cannot be this number`},
		{start, `{"from":"a/#"}`, topics.CodeMalformed, "not a usable name"},
		{start, `{"x":"` + strings.Repeat("a", topics.MaxPayload) + `"}`, topics.CodeTooLarge, "at most 16384"},
		{"dispatch/robot-mind/startclean", ``, topics.CodeUnknownMessage, "letter case"},
		{"dispatch/robot-mind/goTo", ``, topics.CodeMalformed, `both "x" and "y"`},
		{"dispatch/robot-adapter/moveRobot", `{"move":"w","ms":60000}`, topics.CodeMalformed, "not from 0 to 5000"},
		{"dispatch/robot-adapter/moveRobot", ``, topics.CodeMalformed, `"move" is ""`},
		{"dispatch/planner/plan", `{"goal":"cover"}`, topics.CodeMalformed, `needs a "map"`},
	} {
		_, err := topics.Decode(c.topic, []byte(c.payload))
		if err == nil || topics.AsRefusal(err).Code != c.code || !strings.Contains(err.Error(), c.cause) {
			t.Errorf("%s %.30s: got %v, want %s: %s", c.topic, c.payload, err, c.code, c.cause)
		}
	}
}

func TestAnEmptyDispatchAMarkAndUnknownKeysAreFine(t *testing.T) {
	for _, payload := range []string{"", " \r\n", "\ufeff{}", `{"later":[1,2]}`} {
		if m, err := topics.Decode("dispatch/robot-mind/goHome", []byte(payload)); err != nil || m != (topics.GoHome{}) {
			t.Errorf("%q: got %v, %v", payload, m, err)
		}
	}
}

func TestADamagedPayloadDecodesOrIsRefused(t *testing.T) {
	channels := topics.Catalogue()
	testkit.Property(t, func(r *rapid.T) {
		c := channels[rapid.IntRange(0, len(channels)-1).Draw(r, "channel")]
		payload := exampleJSON(t, c)
		at := rapid.IntRange(0, len(payload)-1).Draw(r, "at")
		damage := rapid.SampledFrom([]string{"", "-", "9999999999999999999", "null", "[", "{", `"`, "\x00", "1e999"}).Draw(r, "damage")
		payload = slices.Replace(payload, at, at+1, []byte(damage)...)
		if m, err := topics.Decode(c.Topic(), payload); (m == nil) == (err == nil) || err != nil && topics.AsRefusal(err).Code != topics.CodeMalformed {
			r.Fatalf("%s gives %v, %v", payload, m, err)
		}
	})
}

func TestMatchFollowsTheSpecification(t *testing.T) {
	for filter, cases := range map[string]map[string]bool{
		"a/b": {"a/b": true, "a/b/c": false, "a": false},
		"a/+": {"a/b": true, "a/": true, "a/b/c": false, "a": false},
		"a/#": {"a": true, "a/b/c": true, "ab": false},
		"+/b": {"/b": true, "a/c": false},
	} {
		for topic, want := range cases {
			if topics.Match(filter, topic) != want {
				t.Errorf("Match(%q, %q) is not %t", filter, topic, want)
			}
		}
	}
}

func TestOnlyTheMindAndItsStepperMayHaveAServiceMoveTheRobot(t *testing.T) {
	move := topics.Prefix("robot1") + topics.MoveRobot{}.Topic()
	may := slices.DeleteFunc(topics.Accounts(), func(account string) bool {
		return !slices.ContainsFunc(topics.Grants(account), func(filter string) bool { return topics.Match(filter, move) })
	})
	if want := []string{topics.OneCellForward, topics.Operator, topics.RobotAdapter, topics.RobotMind}; !slices.Equal(may, want) {
		t.Errorf("%v may, want %v", may, want)
	}
}
