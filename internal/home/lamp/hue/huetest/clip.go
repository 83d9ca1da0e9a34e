package huetest

import (
	"encoding/json"
	"fmt"
	"math"
	"net/http"
)

func clipID(index int) string { return fmt.Sprintf("3f1c9a52-7d04-4b6e-9e1a-%012d", index+1) }

func clipReply(w http.ResponseWriter, status int, data []any, problems ...string) {
	errors := []any{}
	for _, problem := range problems {
		errors = append(errors, object{"description": problem})
	}
	reply(w, status, object{"data": append([]any{}, data...), "errors": errors})
}

func (b *Bridge) routeCLIP() {
	for pattern, handler := range map[string]http.HandlerFunc{
		"GET /clip/v2/resource/light":      b.clipLights,
		"PUT /clip/v2/resource/light/{id}": b.clipPut,
	} {
		b.api.HandleFunc(pattern, func(w http.ResponseWriter, r *http.Request) {
			if r.Header.Get("hue-application-key") != Key || !b.paired {
				http.Error(w, "<html>refused key</html>", http.StatusForbidden)
				return
			}
			handler(w, r)
		})
	}
}

func (b *Bridge) clipLights(w http.ResponseWriter, _ *http.Request) {
	var lights []any
	for i, l := range b.lamps {
		light := object{"id": clipID(i), "type": "light", "metadata": object{"name": l.Name}, "on": object{"on": l.On}}
		if l.Bri > 0 {
			light["dimming"] = object{"brightness": math.Round(float64(l.Bri)/2.54*100) / 100, "min_dim_level": 0.2}
		}
		if l.Mode != "" {
			light["color"] = object{"xy": object{"x": l.XY[0], "y": l.XY[1]}, "gamut_type": "C"}
			light["color_temperature"] = object{"mirek": nil, "mirek_valid": false}
		}
		if l.Mode == "ct" {
			light["color_temperature"] = object{"mirek": l.CT, "mirek_valid": true}
		}
		lights = append(lights, light)
	}
	clipReply(w, http.StatusOK, lights)
}

func (b *Bridge) clipPut(w http.ResponseWriter, r *http.Request) {
	o, err := clipOrder(r)
	if err != nil {
		clipReply(w, http.StatusBadRequest, nil, err.Error())
		return
	}
	for i := range b.lamps {
		if clipID(i) != r.PathValue("id") {
			continue
		}
		changed := []any{object{"rid": clipID(i), "rtype": "light"}}
		switch {
		case b.lamps[i].obey(o) != 0:
			clipReply(w, http.StatusBadRequest, nil, "the light does not take this attribute now")
		case b.lamps[i].Unreachable:
			clipReply(w, http.StatusMultiStatus, changed, "device (light) has communication issues, command (.on.on) may not have effect")
		default:
			clipReply(w, http.StatusOK, changed)
		}
		return
	}
	clipReply(w, http.StatusNotFound, nil, "Not Found")
}

func clipOrder(r *http.Request) (order, error) {
	var body struct {
		On       struct{ On *bool }
		Dimming  *struct{ Brightness float64 }
		Color    *struct{ XY struct{ X, Y float64 } }
		White    struct{ Mirek *int } `json:"color_temperature"`
		Dynamics struct{ Duration *int }
	}
	decoder := json.NewDecoder(r.Body)
	decoder.DisallowUnknownFields()
	err := decoder.Decode(&body)
	o := order{On: body.On.On, CT: body.White.Mirek, Transition: body.Dynamics.Duration}
	if body.Dimming != nil {
		o.Bri = new(int(math.Round(body.Dimming.Brightness * 2.54)))
	}
	if body.Color != nil {
		o.XY = &[2]float64{body.Color.XY.X, body.Color.XY.Y}
	}
	return o, err
}
