// Package jsonschema describes Go types in JSON Schema, for the tests that keep the AsyncAPI and OpenAPI documents true.
package jsonschema

import (
	"encoding"
	"encoding/json"
	"reflect"
	"strings"
	"time"

	"github.com/spazzino/spazzino/pkg/grid"
)

type object = map[string]any

// Schemas holds the schema of each named struct, to stand under components/schemas.
type Schemas map[string]any

// Of returns the schema of a type, or a reference to it.
func (s Schemas) Of(t reflect.Type) map[string]any {
	switch t {
	case reflect.TypeFor[time.Time]():
		return object{"type": "string", "format": "date-time"}
	case reflect.TypeFor[grid.Heading]():
		return object{"type": "string", "enum": []string{"down", "right", "up", "left"}}
	case reflect.TypeFor[json.RawMessage]():
		return object{}
	case reflect.TypeFor[grid.Map]():
		type Map struct {
			grid.Cell
			Rows []string `json:"rows"`
		}
		return s.Of(reflect.TypeFor[Map]())
	}
	switch kind := t.Kind(); {
	case kind == reflect.Pointer:
		return s.Of(t.Elem())
	case kind == reflect.String || t.Implements(reflect.TypeFor[encoding.TextMarshaler]()):
		return object{"type": "string"}
	case kind == reflect.Bool:
		return object{"type": "boolean"}
	case kind == reflect.Float64:
		return object{"type": "number"}
	case reflect.Int <= kind && kind <= reflect.Uint64:
		return object{"type": "integer"}
	case kind == reflect.Slice || kind == reflect.Array:
		return object{"type": "array", "items": s.Of(t.Elem())}
	case kind == reflect.Map:
		return object{"type": "object", "additionalProperties": s.Of(t.Elem())}
	case kind == reflect.Struct:
		return s.ofStruct(t)
	}
	return object{}
}

func (s Schemas) ofStruct(t reflect.Type) object {
	if s[t.Name()] == nil {
		properties := object{}
		s[t.Name()] = object{"type": "object", "properties": properties}
		for _, field := range reflect.VisibleFields(t) {
			key, options, _ := strings.Cut(field.Tag.Get("json"), ",")
			if key == "" || key == "-" {
				continue
			}
			properties[key] = s.Of(field.Type)
			if kind := field.Type.Kind(); options == "" && (kind == reflect.Pointer || kind == reflect.Slice) {
				properties[key] = object{"oneOf": []any{properties[key], object{"type": "null"}}}
			}
		}
	}
	return object{"$ref": "#/components/schemas/" + t.Name()}
}
