package huetest

import (
	"encoding/json"
	"net/http"
	"strconv"
	"time"
)

func v1Error(kind int, address, description string) object {
	return object{"error": object{"type": kind, "address": address, "description": description}}
}

// v1 adds a route whose every answer has status 200.
func (b *Bridge) v1(pattern string, answer func(*http.Request) any) {
	b.api.HandleFunc(pattern, func(w http.ResponseWriter, r *http.Request) {
		if key := r.PathValue("key"); key != "" && (key != Key || !b.paired) {
			reply(w, http.StatusOK, []any{v1Error(1, "/", "unauthorized user")})
			return
		}
		reply(w, http.StatusOK, answer(r))
	})
}

func (b *Bridge) routeV1() {
	b.v1("GET /api/config", func(*http.Request) any { return object{"name": "Fake bridge", "bridgeid": ID, "modelid": "BSB002"} })
	b.v1("POST /api", b.pair)
	b.v1("GET /api/{key}/lights", b.v1Lights)
	b.v1("PUT /api/{key}/lights/{id}/state", b.v1Put)
}

func (b *Bridge) pair(r *http.Request) any {
	var body struct{ DeviceType string }
	switch {
	case json.NewDecoder(r.Body).Decode(&body) != nil || body.DeviceType == "" || len([]rune(body.DeviceType)) > 40:
		return []any{v1Error(7, "/devicetype", "invalid value for parameter, devicetype")}
	case time.Since(b.pressed) > buttonWindow:
		return []any{v1Error(101, "", "link button not pressed")}
	}
	b.paired = true
	return []any{object{"success": object{"username": Key}}}
}

func (b *Bridge) v1Lights(*http.Request) any {
	lights := object{}
	for i, l := range b.lamps {
		state := object{"on": l.On, "alert": "select", "reachable": !l.Unreachable}
		if l.Bri > 0 {
			state["bri"] = l.Bri
		}
		if l.Mode != "" { // all the colour fields, whichever is in force
			state["colormode"], state["ct"], state["xy"], state["hue"], state["sat"] = l.Mode, l.CT, l.XY, 8418, 140
		}
		lights[strconv.Itoa(i+1)] = object{"name": l.Name, "state": state}
	}
	return lights
}

func (b *Bridge) v1Put(r *http.Request) any {
	address := "/lights/" + r.PathValue("id") + "/state"
	n, _ := strconv.Atoi(r.PathValue("id"))
	var o order
	switch {
	case n < 1 || n > len(b.lamps):
		return []any{v1Error(3, address, "resource, "+address+", not available")}
	case json.NewDecoder(r.Body).Decode(&o) != nil:
		return []any{v1Error(2, address, "body contains invalid json")}
	}
	results := []any{object{"success": object{address + "/on": o.On}}}
	if kind := b.lamps[n-1].obey(o); kind != 0 {
		results = append(results, v1Error(kind, address, "parameter is not available or not modifiable"))
	}
	return results
}
