// Package primitives lists what a routine can do and sense. The planner turns
// terms into calls by it, and the mind checks the calls that it is given.
package primitives

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spazzino/spazzino/internal/mind/conditions"
	"github.com/spazzino/spazzino/pkg/golog"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// The behaviours.
const (
	Goto        = "goto"
	Clean       = "clean"
	Lamp        = "lamp"
	Wait        = "wait"
	SendMessage = "send_message"
	Wander      = "wander"
	FetchFlag   = "fetch_flag"
	OpenGripper = "open_gripper"
)

// The sensors.
const (
	TemperatureAbove = "temperature_above"
	TemperatureBelow = "temperature_below"
	TimeIn           = "time_in"
	Day              = "day"
	At               = "at"
	Received         = "received"
	Elapsed          = "elapsed"
	FlagVisible      = "flag_visible"
	Holding          = "holding"
	And              = "and"
	Or               = "or"
	Neg              = "neg"
)

// Words is a part of the vocabulary: the forms that each name may take.
type Words []form

type form struct {
	name string
	args []argument
	// service, if set, offers it. The name is then as in its Offer.
	service  string
	isAction bool
}

// Behaviours are what an action can be bound to.
var Behaviours = Words{
	{name: Goto, args: []argument{text}}, {name: Goto, args: []argument{coordinate, coordinate}},
	{name: Clean}, {name: Clean, args: []argument{text}},
	{name: Lamp, args: []argument{oneOf("on", "off", "blink")}},
	{name: Wait}, {name: Wait, args: []argument{seconds}},
	{name: SendMessage, args: []argument{text}},
	{name: Wander}, {name: FetchFlag}, {name: OpenGripper},
}

// Sensors are what a fluent can be bound to, and what can end an action.
var Sensors = Words{
	{name: TemperatureAbove, args: []argument{number}}, {name: TemperatureBelow, args: []argument{number}},
	{name: TimeIn, args: []argument{window}}, {name: Day, args: []argument{days}},
	{name: At, args: []argument{text}}, {name: At, args: []argument{coordinate, coordinate}},
	{name: Received}, {name: Received, args: []argument{text}},
	{name: Elapsed, args: []argument{seconds}},
	{name: FlagVisible}, {name: Holding}, {name: Holding, args: []argument{oneOf("red", "green", "blue")}},
	{name: And, args: []argument{sensor, sensor}}, {name: Or, args: []argument{sensor, sensor}}, {name: Neg, args: []argument{sensor}},
}

// argument is the type of an argument. Unless it is a sensor, it has one of the two checks.
type argument struct {
	text   func(string) error
	number func(float64) error
}

// maxNumber bounds cells and seconds, so that neither overflows.
const maxNumber = 1_000_000

var (
	sensor = argument{}
	text   = argument{text: func(string) error { return nil }}
	window = argument{text: func(text string) error {
		_, err := conditions.ParseWindow(text)
		return err
	}}
	days = argument{text: func(text string) error {
		_, err := conditions.ParseDays(text)
		return err
	}}
	number  = argument{number: func(float64) error { return nil }}
	seconds = argument{number: func(n float64) error {
		if !(0 <= n && n <= maxNumber) {
			return fmt.Errorf("%g is not from 0 to %d seconds", n, maxNumber)
		}
		return nil
	}}
	coordinate = argument{number: func(n float64) error {
		if !(-maxNumber <= n && n <= maxNumber) || n != float64(int(n)) {
			return fmt.Errorf("%g is not the number of a cell", n)
		}
		return nil
	}}
)

func oneOf(choices ...string) argument {
	return argument{text: func(text string) error {
		if !slices.Contains(choices, text) {
			return fmt.Errorf("%.40q is not one of %s", text, strings.Join(choices, ", "))
		}
		return nil
	}}
}

func (w Words) find(name string, arity int) ([]argument, error) {
	i := slices.IndexFunc(w, func(f form) bool { return f.service == "" && f.name == name && len(f.args) == arity })
	if i < 0 {
		return nil, fmt.Errorf("%.40s/%d is not one of %v", name, arity, w)
	}
	return w[i].args, nil
}

func (w Words) String() string {
	var names []string
	for _, f := range w {
		if f.service == "" {
			f.name += fmt.Sprintf("/%d", len(f.args))
		}
		names = append(names, f.name)
	}
	return strings.Join(names, ", ")
}

// Has reports whether a term has the name and the number of arguments of a word.
func (w Words) Has(term golog.Term) bool {
	_, err := w.find(term.Name(), len(term.Args()))
	return err == nil || len(w.offering(term)) > 0
}

// Read turns a term without variables into a call.
func (w Words) Read(term golog.Term) (topics.Call, error) {
	call, values := topics.Call{Name: term.Name()}, term.Args()
	args, err := w.find(call.Name, len(values))
	if err != nil && len(w.offering(term)) > 0 {
		return w.readOffered(term)
	}
	for i, arg := range args {
		switch n, isNumber := values[i].Number(); {
		case arg.text != nil:
			call.Texts = append(call.Texts, plain(values[i]))
			err = arg.text(plain(values[i]))
		case arg.number != nil && !isNumber:
			err = fmt.Errorf("%.40s is not a number", values[i])
		case arg.number != nil:
			call.Numbers = append(call.Numbers, n)
			err = arg.number(n)
		default:
			var part topics.Call
			part, err = w.Read(values[i])
			call.Sensors = append(call.Sensors, part)
		}
		if err != nil {
			break
		}
	}
	return call, err
}

// plain is the text of an atom or a string without its quotes, and any other term as it is written.
func plain(term golog.Term) string {
	if len(term.Args()) == 0 && term.Name() != "" {
		return term.Name()
	}
	return term.String()
}

// Fits reports whether a call has the arguments of a word, as one that Read returns does.
func (w Words) Fits(call topics.Call) bool {
	if call.Service != "" {
		return topics.CheckName(call.Service) == nil && len(call.Texts)+len(call.Numbers)+len(call.Sensors) == 0
	}
	args, err := w.find(call.Name, len(call.Texts)+len(call.Numbers)+len(call.Sensors))
	for i, arg := range args { // the arguments of a word all have one type
		switch {
		case arg.text != nil && i < len(call.Texts) && arg.text(call.Texts[i]) == nil:
		case arg.number != nil && i < len(call.Numbers) && arg.number(call.Numbers[i]) == nil:
		case arg.text == nil && arg.number == nil && i < len(call.Sensors) && w.Fits(call.Sensors[i]):
		default:
			return false
		}
	}
	return err == nil
}
