package topics_test

import (
	"bytes"
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"go.yaml.in/yaml/v4"

	"github.com/spazzino/spazzino/internal/testkit/jsonschema"
	topics "github.com/spazzino/spazzino/proto-topics"
)

var update = flag.Bool("update", false, "write asyncapi.yaml and the tables of docs/topics.md")

func keepTrue(t *testing.T, path string, want []byte) {
	t.Helper()
	if *update {
		if err := os.WriteFile(path, want, 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if have, err := os.ReadFile(path); err != nil || !bytes.Equal(have, want) {
		t.Errorf("%s is out of date: run go test ./proto-topics -update", path)
	}
}

func exampleJSON(t *testing.T, c topics.Channel) []byte {
	t.Helper()
	text, err := json.Marshal(c.Example)
	if err != nil {
		t.Fatal(err)
	}
	return text
}

type object = map[string]any

func TestTheAsyncAPIFileIsTrue(t *testing.T) {
	channels, operations, types := object{}, object{}, jsonschema.Schemas{}
	for _, c := range topics.Catalogue() {
		name := reflect.TypeOf(c.Example).Name()
		if channels[name] != nil {
			t.Fatalf("two channels have the type %s", name)
		}
		var example any
		if err := json.Unmarshal(exampleJSON(t, c), &example); err != nil {
			t.Fatal(err)
		}
		parameters := object{"robot": object{"description": "The robot's name."}}
		if c.Filter != "" {
			parameters["name"] = object{"description": "A service, or the sender of a dispatch."}
		}
		channels[name] = object{
			"address": topics.Prefix("{robot}") + strings.Replace(c.Topic(), "+", "{name}", 1), "description": c.Summary, "parameters": parameters,
			"messages": object{name: object{"payload": types.Of(reflect.TypeOf(c.Example)), "examples": []any{object{"payload": example}}}},
		}
		action := "send"
		if topics.Receiver(c.Topic()) != "" {
			action = "receive"
		}
		operations[action+name] = object{
			"action": action, "channel": object{"$ref": "#/channels/" + name},
			"bindings": object{"mqtt": object{"qos": 0, "retain": topics.Retained(c.Topic())}},
		}
	}
	text := bytes.NewBufferString("# Made from the Go types by: go test ./proto-topics -update\n")
	encoder := yaml.NewEncoder(text)
	encoder.SetIndent(2)
	err := encoder.Encode(object{
		"asyncapi": "3.0.0", "info": object{"title": "Spazzino", "version": "1", "license": object{"name": "MIT"}},
		"defaultContentType": "application/json", "channels": channels, "operations": operations, "components": object{"schemas": types},
	})
	if err != nil {
		t.Fatal(err)
	}
	keepTrue(t, "asyncapi.yaml", text.Bytes())
}

var (
	generated = regexp.MustCompile(`(?s)<!-- catalogue -->\n.*<!-- end -->\n`)
	request   = regexp.MustCompile(`"from":"me","ref":"1",?`)
)

func TestTheDocsListEveryTopic(t *testing.T) {
	const page, longestExample = "../docs/topics.md", 110
	var commands, others []string
	for _, c := range topics.Catalogue() {
		example := "`" + request.ReplaceAllString(string(exampleJSON(t, c)), "") + "`"
		if len(example) > longestExample {
			example = ""
		}
		row := fmt.Sprintf("| `%s` | %s | %s |\n", strings.TrimPrefix(c.Topic(), "dispatch/"), c.Summary, strings.ReplaceAll(example, "|", `\|`))
		if topics.Receiver(c.Topic()) != "" {
			commands = append(commands, row)
		} else {
			others = append(others, row)
		}
	}
	slices.Sort(commands)
	slices.Sort(others)
	const columns = " | Meaning | Example |\n|---|---|---|\n"
	tables := "<!-- catalogue -->\n| Under `dispatch/`" + columns + strings.Join(commands, "") + "\n| Topic" + columns + strings.Join(others, "") + "<!-- end -->\n"
	text, err := os.ReadFile(page)
	if err != nil || !generated.Match(text) {
		t.Fatalf("%s has no catalogue: %v", page, err)
	}
	keepTrue(t, page, generated.ReplaceAllLiteral(text, []byte(tables)))
}
