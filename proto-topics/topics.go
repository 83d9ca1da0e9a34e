// Package topics is the wire contract of Spazzino: every MQTT topic, the type
// of its payload, and who may publish it.
//
// Each payload type is a Message and knows its own topic. Topics are written
// without the prefix spazzino/<robot>/, which Prefix supplies. asyncapi.yaml
// says the same for other languages.
package topics

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Root is the first level of every topic.
const Root = "spazzino"

// The services. Each name is also the service's account on the broker.
const (
	Blinker        = "blinker"
	Cargo          = "cargo"
	Clock          = "clock"
	ConsoleGateway = "console-gateway"
	HomeAssistant  = "home-assistant"
	HueAdapter     = "hue-adapter"
	HueMock        = "hue-mock"
	LED            = "led"
	LidarAdapter   = "lidar-adapter"
	Localizer      = "localizer"
	Navigator      = "navigator"
	OneCellForward = "onecellforward"
	Planner        = "planner"
	Products       = "products"
	QAKGateway     = "qak-gateway"
	RobotAdapter   = "robot-adapter"
	RobotMind      = "robot-mind"
	Simulator      = "simulator"
	SonarBridge    = "sonar-bridge"
	Thermometer    = "thermometer"
)

// Message is a payload that knows where it is published.
type Message interface {
	// Topic is the part of the topic after the robot's name.
	Topic() string
}

// Prefix returns what precedes the topics of a robot, with its final slash.
func Prefix(robot string) string { return Root + "/" + robot + "/" }

// Split divides a whole MQTT topic into the robot's name and the rest. It
// reports false for a topic that is not Spazzino's.
func Split(whole string) (robot, topic string, ok bool) {
	rest, ours := strings.CutPrefix(whole, Root+"/")
	robot, topic, ok = strings.Cut(rest, "/")
	return robot, topic, ok && ours
}

// Receiver returns the service that a dispatch topic addresses, or "" for any other topic.
func Receiver(topic string) string {
	rest, isDispatch := strings.CutPrefix(topic, "dispatch/")
	if !isDispatch {
		return ""
	}
	receiver, _, _ := strings.Cut(rest, "/")
	return receiver
}

// Match reports whether an MQTT filter covers a topic (MQTT 3.1.1, 4.7.1).
func Match(filter, topic string) bool {
	for {
		want, moreFilter, filterGoesOn := strings.Cut(filter, "/")
		have, moreTopic, topicGoesOn := strings.Cut(topic, "/")
		switch {
		case want == "#":
			return true
		case want != "+" && want != have:
			return false
		case !filterGoesOn || !topicGoesOn:
			return filterGoesOn == topicGoesOn || moreFilter == "#"
		}
		filter, topic = moreFilter, moreTopic
	}
}

const namePunctuation = ".@:-"

func foreignToNames(r rune) bool {
	return !unicode.In(r, unicode.Letter, unicode.Number, unicode.Mark) && !strings.ContainsRune("_"+namePunctuation, r)
}

// CheckName refuses a robot's or sender's name that could not be one level of a topic.
func CheckName(name string) error {
	if name == "" || utf8.RuneCountInString(name) > 64 || strings.ContainsFunc(name, foreignToNames) || strings.ContainsAny(name[:1], namePunctuation) {
		return fmt.Errorf("%.80q is not a usable name: use 1 to 64 letters, digits and _ . - : @, starting with a letter or digit", name)
	}
	return nil
}
