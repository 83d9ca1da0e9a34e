package main

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"github.com/spazzino/spazzino/internal/platform/accounts"
	"github.com/spazzino/spazzino/internal/platform/secrets"
	topics "github.com/spazzino/spazzino/proto-topics"
)

type credentialsCmd struct {
	Account  string   `arg:"" optional:"" default:"operator" help:"The account: operator for people and scripts, or a service's name."`
	List     bool     `help:"Make every account's password that is missing, and list their files."`
	New      bool     `help:"Make an account for a service of your own. It may publish only under its own name."`
	MaySend  []string `help:"The commands that your own service may send, such as robot-mind/startClean or robot-mind/+." placeholder:"COMMAND"`
	ForRobot string   `help:"Use accounts that can drive only this robot." placeholder:"NAME"`
	CopyTo   string   `help:"With --list and --for-robot, copy that robot's passwords into this data folder, for its computer." placeholder:"DIR"`
	dataFlags
}

// Run prints the options that mosquitto_pub takes, so that $(spazzino credentials) works.
func (c *credentialsCmd) Run(env *environment) error {
	if c.ForRobot != "" {
		if err := topics.CheckName(c.ForRobot); err != nil {
			return badInput(fmt.Errorf("--for-robot: %w", err))
		}
	}
	switch {
	case c.CopyTo != "" && (!c.List || c.ForRobot == ""):
		return badInput(errors.New("--copy-to needs --list and --for-robot"))
	case c.List && (c.New || c.MaySend != nil):
		return badInput(errors.New("--new and --may-send concern one account: leave out --list"))
	case c.List:
		return c.list(env)
	}
	account, err := c.account()
	if err != nil {
		return badInput(err)
	}
	password, err := accounts.Ensure(c.Data, account)
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(env.stdout, "-u %s -P %s\n", account.Name(), password)
	return err
}

func (c *credentialsCmd) account() (accounts.Account, error) {
	account, err := accounts.Parse(c.Account)
	account.Robot, account.MaySend = cmp.Or(c.ForRobot, account.Robot), c.MaySend
	_, missing := secrets.Read(c.Data, account.Name())
	if !c.New && (err != nil || !accounts.IsBuiltIn(account.Service) && errors.Is(missing, fs.ErrNotExist)) {
		return account, fmt.Errorf("there is no account %.80q: use one of %s, or make it with --new", c.Account, strings.Join(topics.Accounts(), ", "))
	}
	return account, cmp.Or(err, account.Check())
}

func (c *credentialsCmd) list(env *environment) error {
	for _, service := range topics.Accounts() {
		if _, err := accounts.Ensure(c.Data, accounts.Account{Service: service, Robot: c.ForRobot}); err != nil {
			return err
		}
	}
	names, err := accounts.List(c.Data)
	if err != nil {
		return err
	}
	for _, name := range slices.DeleteFunc(names, func(name string) bool {
		account, _ := accounts.Parse(name)
		return c.ForRobot != "" && account.Robot != c.ForRobot
	}) {
		if c.CopyTo != "" {
			if err := secrets.Copy(c.Data, c.CopyTo, name); err != nil {
				return err
			}
		}
		fmt.Fprintf(env.stdout, "%-16s %s\n", name, secrets.Path(cmp.Or(c.CopyTo, c.Data), name))
	}
	return nil
}
