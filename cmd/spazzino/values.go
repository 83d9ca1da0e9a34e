package main

import (
	"fmt"
	"reflect"
	"time"

	"github.com/alecthomas/kong"

	"github.com/spazzino/spazzino/internal/files/typed"
)

// typedValues makes every flag read its value as people type it, whether on the
// command line, in a variable or in the file. A flag tagged type:"celsius" takes a unit.
func typedValues() kong.Option {
	return kong.OptionFunc(func(k *kong.Kong) error {
		for _, option := range []kong.Option{
			kong.KindMapper(reflect.Float64, decodeWith("number", typed.Number)),
			kong.NamedMapper("celsius", decodeWith("temperature", typed.InCelsius)),
			kong.TypeMapper(reflect.TypeFor[time.Duration](), decodeWith("duration", typed.Duration)),
			kong.KindMapper(reflect.Bool, switchMapper{}),
			kong.KindMapper(reflect.String, kong.MapperFunc(decodeText)),
		} {
			if err := option.Apply(k); err != nil {
				return err
			}
		}
		return nil
	})
}

func decodeWith[T any](what string, parse func(string) (T, error)) kong.MapperFunc {
	return func(ctx *kong.DecodeContext, target reflect.Value) error {
		token, err := ctx.Scan.PopValue(what)
		if err != nil {
			return err
		}
		value, err := parse(fmt.Sprint(token.Value))
		target.Set(reflect.ValueOf(value).Convert(target.Type()))
		return err
	}
}

// decodeText takes one of a fixed set of words in any letter case, and other text as it is.
func decodeText(ctx *kong.DecodeContext, target reflect.Value) error {
	return decodeWith("string", func(text string) (string, error) {
		if ctx.Value.Enum != "" {
			return typed.Plain(text), nil
		}
		return text, nil
	})(ctx, target)
}

// switchMapper reads a flag that needs no value.
type switchMapper struct{}

func (switchMapper) IsBool() bool { return true }

func (switchMapper) Decode(ctx *kong.DecodeContext, target reflect.Value) error {
	if ctx.Scan.Peek().Type != kong.FlagValueToken {
		target.SetBool(true)
		return nil
	}
	return decodeWith("switch", typed.Bool)(ctx, target)
}
