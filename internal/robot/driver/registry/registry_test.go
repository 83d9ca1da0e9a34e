package registry

import (
	"math"
	"strings"
	"testing"
	"time"

	"github.com/spazzino/spazzino/internal/robot/driver/virtualrobot"
)

func TestAddresses(t *testing.T) {
	for given, want := range map[string]string{
		"": "127.0.0.1:8091", "lab": "lab:8091", ":9000": "127.0.0.1:9000", "ws://lab:9000/": "lab:9000", "[::1]": "[::1]:8091",
	} {
		robot, err := New(Settings{Driver: VirtualRobot, Address: given})
		if err != nil || robot.Driver.(*virtualrobot.Driver).Address != want {
			t.Errorf("%q gives %+v, %v; want %s", given, robot.Driver, err, want)
		}
	}
}

func TestBadSettingsNameTheirCause(t *testing.T) {
	for want, settings := range map[string]Settings{
		"there is no driver":   {Driver: "neato"},
		"not a host and port":  {Driver: WEnv, Address: "/dev/ttyUSB0"},
		"such as 127.0.0.1:80": {Driver: VirtualRobot, Address: "http://lab:8090"},
		"spin for ever":        {Driver: WEnv, TurnTime: 40 * time.Millisecond},
		"no front sonar":       {Driver: WEnv, SonarRange: 2},
		"step time":            {Driver: VirtualRobot, StepTime: -time.Second},
		"turn time":            {Driver: MBot, TurnTime: time.Minute},
		"cell size":            {Driver: MBot, CellSize: math.NaN()},
		"width":                {Driver: MBot, Width: 18},
		"lower --sonar-range":  {Driver: MBot, SonarRange: 14},
		"real time":            {Driver: MBot, Speed: 10},
		"neither sonar1":       {Driver: WEnv, WallSonars: []string{"sonar-1", "front"}},
	} {
		if _, err := New(settings); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: %v, want %q", settings, err, want)
		}
	}
}
