package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/alecthomas/kong"

	"github.com/spazzino/spazzino/internal/files/textfile"
	"github.com/spazzino/spazzino/internal/files/yamlfile"
	"github.com/spazzino/spazzino/internal/sim/scene"
)

const maxConfigBytes = 1 << 20

// configFile gives a flag the value in the --config file, unless the command line or a variable has given one.
type configFile struct {
	read   bool
	err    error // kong would report it as a mistake in whichever flag came first
	dir    string
	values map[string]string
}

func (f *configFile) Validate(*kong.Application) error { return nil }

func (f *configFile) Resolve(ctx *kong.Context, _ *kong.Path, flag *kong.Flag) (any, error) {
	if !f.read {
		f.read = true
		if f.err = f.load(ctx); f.err != nil {
			return nil, f.err
		}
	}
	value, given := f.values[flag.Name]
	if !given || len(flag.Envs) > 0 && os.Getenv(flag.Envs[0]) != "" {
		return nil, nil
	}
	if (flag.PlaceHolder == "FILE" || flag.PlaceHolder == "DIR") && value != "" && !strings.HasPrefix(value, scene.Builtin) {
		if value = expandHome(value); !filepath.IsAbs(value) {
			value = filepath.Join(f.dir, value)
		}
	}
	return value, nil
}

func expandHome(path string) string {
	if home, err := os.UserHomeDir(); err == nil && strings.HasPrefix(path, "~/") {
		return filepath.Join(home, path[2:])
	}
	return path
}

// load refuses a key that is no flag of any command, since one file serves them all.
func (f *configFile) load(ctx *kong.Context) error {
	path, flags := "", map[string]bool{}
	_ = kong.Visit(ctx.Model, func(node kong.Visitable, next kong.Next) error { // the visitor never fails
		if flag, ok := node.(*kong.Flag); ok {
			if flags[flag.Name] = true; flag.Name == "config" {
				path = ctx.FlagValue(flag).(string)
			}
		}
		return next(nil)
	})
	if path == "" {
		return nil
	}
	text, err := textfile.ReadText(path, maxConfigBytes)
	if err != nil {
		return err
	}
	f.dir, f.values = filepath.Dir(path), map[string]string{}
	document, err := yamlfile.Parse(text)
	if err == nil {
		err = yamlfile.Pairs(document, func(key string, keyNode, value *yamlfile.Node) (err error) {
			if !flags[key] || key == "config" || key == "help" {
				return yamlfile.Errorf(keyNode, "%.60q is not the name of a flag", key)
			}
			f.values[key], err = yamlfile.Text(value)
			return err
		})
	}
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}
