package broker

import (
	"github.com/spazzino/spazzino/internal/platform/accounts"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// qakTopics are those that Config.QAK opens, besides Config.QAKEvents.
const qakTopics = "unibo/#"

// rules returns what an account may publish. The zero account is that of the clients that have none.
func (c Config) rules(account accounts.Account) (rules accounts.Rules) {
	anonymous := account.Service == ""
	switch {
	case !anonymous:
		rules = account.Rules()
	case c.QAK:
		rules.Allow = []string{qakTopics}
	}
	if c.QAKEvents != "" && (anonymous && c.QAK || account.Service == topics.QAKGateway || account.Service == topics.Operator) {
		rules.Allow = append(rules.Allow, c.QAKEvents)
	}
	return rules
}
