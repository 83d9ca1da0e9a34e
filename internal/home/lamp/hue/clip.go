package hue

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
)

const clipLights = "/clip/v2/resource/light"

// clip is CLIP v2.
type clip struct{ *client }

type clipLight struct {
	ID       string
	Metadata struct{ Name string }
	On       struct{ On bool }
	Dimming  *struct{ Brightness float64 }
}

// call returns the data of an answer. An error beside data is only a warning.
func (a clip) call(ctx context.Context, method, path string, body any) (data []clipLight, warning string, err error) {
	text, err := a.exchange(ctx, method, path, body)
	if err != nil {
		return nil, "", err
	}
	var answer struct {
		Data   []clipLight
		Errors []struct{ Description string }
	}
	switch err := json.Unmarshal(text, &answer); {
	case err != nil || answer.Data == nil && len(answer.Errors) == 0:
		return nil, "", errNotHue
	case len(answer.Errors) == 0:
		return answer.Data, "", nil
	case len(answer.Data) == 0:
		return nil, "", fmt.Errorf("it says %q", answer.Errors[0].Description)
	}
	return answer.Data, answer.Errors[0].Description, nil
}

func (a clip) lamps(ctx context.Context) ([]Lamp, error) {
	lights, _, err := a.call(ctx, http.MethodGet, clipLights, nil)
	var lamps []Lamp
	for _, light := range lights {
		l := Lamp{ID: light.ID, Name: light.Metadata.Name, On: light.On.On}
		if light.Dimming != nil && light.Dimming.Brightness > 0 {
			l.Brightness = fields{"dimming": fields{"brightness": light.Dimming.Brightness}}
		}
		lamps = append(lamps, l)
	}
	return lamps, err
}

func (a clip) set(ctx context.Context, id string, on bool, look fields) (string, error) {
	look["on"] = fields{"on": on}
	changed, warning, err := a.call(ctx, http.MethodPut, clipLights+"/"+url.PathEscape(id), look)
	if err == nil && len(changed) == 0 {
		err = errNotHue
	}
	return warning, err
}
