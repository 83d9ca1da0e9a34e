package accounts

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	topics "github.com/spazzino/spazzino/proto-topics"
)

// CheckEventTopic refuses a topic that must not be opened to programs without an account. An empty one is the default.
func CheckEventTopic(topic string) error {
	const maxLength = 200
	root, _, _ := strings.Cut(topic, "/")
	if len(topic) > maxLength || root == topics.Root || root == "spazzino-ha" || topic != strings.TrimSpace(topic) ||
		!utf8.ValidString(topic) || strings.ContainsAny(topic, "+#$") || strings.ContainsFunc(topic, unicode.IsControl) {
		return fmt.Errorf("%.80q cannot be the event topic: name one such as cargoevents, with no +, # or $, outside %s/ and spazzino-ha/", topic, topics.Root)
	}
	return nil
}
