package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spazzino/spazzino/internal/platform/secrets"
	topics "github.com/spazzino/spazzino/proto-topics"
)

type credentialsCmd struct {
	Account string `arg:"" optional:"" default:"operator" help:"The account: operator for people and scripts, or a service's name."`
	List    bool   `help:"Make every account's password that is missing, and list their files."`
	dataFlags
}

// Run prints the options that mosquitto_pub takes, so that $(spazzino credentials) works.
func (c *credentialsCmd) Run(env *environment) error {
	if c.List {
		return c.list(env)
	}
	if accounts := topics.Accounts(); !slices.Contains(accounts, c.Account) {
		return badInput(fmt.Errorf("there is no account %q: use one of %s", c.Account, strings.Join(accounts, ", ")))
	}
	password, err := secrets.Ensure(c.Data, c.Account)
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(env.stdout, "-u %s -P %s\n", c.Account, password)
	return err
}

func (c *credentialsCmd) list(env *environment) error {
	for _, account := range topics.Accounts() {
		if _, err := secrets.Ensure(c.Data, account); err != nil {
			return err
		}
		fmt.Fprintf(env.stdout, "%-16s %s\n", account, secrets.Path(c.Data, account))
	}
	return nil
}
