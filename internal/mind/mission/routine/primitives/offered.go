package primitives

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spazzino/spazzino/pkg/golog"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// Vocabulary is the behaviours and sensors of one robot: ours, and after them those that other services offer.
func Vocabulary(offers []topics.Offer) (behaviours, sensors Words) {
	behaviours, sensors = slices.Clone(Behaviours), slices.Clone(Sensors)
	for _, offer := range offers {
		for _, action := range offer.Actions {
			behaviours = append(behaviours, form{name: action, service: offer.Service, isAction: true})
		}
		for term := range offer.Sensors {
			sensors = append(sensors, form{name: term, service: offer.Service})
		}
	}
	slices.SortFunc(sensors[len(Sensors):], func(a, b form) int { return strings.Compare(a.name+" "+a.service, b.name+" "+b.service) })
	return behaviours, sensors
}

// offering returns the forms under which services offer a term.
func (w Words) offering(term golog.Term) Words {
	action := fmt.Sprintf("%s/%d", term.Name(), len(term.Args()))
	return slices.DeleteFunc(slices.Clone(w), func(f form) bool {
		return f.service == "" || f.isAction && f.name != action || !f.isAction && unspaced(f.name) != unspaced(term.String())
	})
}

func unspaced(text string) string { return strings.ReplaceAll(text, " ", "") }

// readOffered is Read for a term that some service offers.
func (w Words) readOffered(term golog.Term) (topics.Call, error) {
	forms := w.offering(term)
	first := forms[0]
	if last := forms[len(forms)-1]; last.service != first.service {
		return topics.Call{}, fmt.Errorf("both %s and %s offer %s: withdraw one, with a retained {} on its offer topic", first.service, last.service, first.name)
	}
	if !first.isAction {
		return topics.Call{Service: first.service, Name: first.name}, nil
	}
	call := topics.Call{Service: first.service, Name: term.Name()}
	for _, arg := range term.Args() {
		if n, isNumber := arg.Number(); isNumber {
			call.Args = append(call.Args, n)
		} else {
			call.Args = append(call.Args, plain(arg))
		}
	}
	return call, nil
}
