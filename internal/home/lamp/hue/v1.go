package hue

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
)

// v1 is the older API, which has the key in the URL and its errors in a body of status 200.
type v1 struct{ *client }

var v1Errors = map[int]error{1: errKey, 3: errNotFound, 101: errButton, 901: errBusy}

type v1Result struct {
	Success fields
	Error   *struct {
		Type        int
		Description string
	}
}

// call decodes an answer into target, unless it is a list with an error in it.
func (a v1) call(ctx context.Context, method, path string, body, target any) error {
	text, err := a.exchange(ctx, method, "/api"+path, body)
	if err != nil {
		return err
	}
	var results []v1Result
	_ = json.Unmarshal(text, &results) // a good answer may be an object
	for _, result := range results {
		if result.Error == nil {
			continue
		}
		if known, ok := v1Errors[result.Error.Type]; ok {
			return known
		}
		return fmt.Errorf("it says %q (error %d)", result.Error.Description, result.Error.Type)
	}
	if json.Unmarshal(text, target) != nil {
		return errNotHue
	}
	return nil
}

// change returns the first success of a request that changes something.
func (a v1) change(ctx context.Context, method, path string, body any) (fields, error) {
	var results []v1Result
	if err := a.call(ctx, method, path, body, &results); err != nil {
		return nil, err
	}
	if len(results) == 0 || results[0].Success == nil {
		return nil, errNotHue
	}
	return results[0].Success, nil
}

func (a v1) lights() string { return "/" + url.PathEscape(a.Key) + "/lights" }

func (a v1) lamps(ctx context.Context) ([]Lamp, error) {
	var lights map[string]struct {
		Name  string
		State fields
	}
	if err := a.call(ctx, http.MethodGet, a.lights(), nil, &lights); err != nil {
		return nil, err
	}
	var lamps []Lamp
	for id, light := range lights {
		l := Lamp{ID: id, Name: light.Name, On: light.State["on"] == true, Unreachable: light.State["reachable"] == false}
		if brightness := light.State["bri"]; brightness != nil {
			l.Brightness = fields{"bri": brightness}
		}
		lamps = append(lamps, l)
	}
	return lamps, nil
}

func (a v1) set(ctx context.Context, id string, on bool, look fields) (string, error) {
	look["on"] = on
	_, err := a.change(ctx, http.MethodPut, a.lights()+"/"+url.PathEscape(id)+"/state", look)
	return "", err
}
