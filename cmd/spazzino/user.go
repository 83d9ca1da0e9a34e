package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"golang.org/x/term"

	"github.com/spazzino/spazzino/internal/platform/users"
	topics "github.com/spazzino/spazzino/proto-topics"
)

type userCmd struct {
	Add    userAddCmd    `cmd:"" help:"Add a user. The password is asked for, or read from standard input."`
	List   userListCmd   `cmd:"" help:"List the users."`
	Passwd userPasswdCmd `cmd:"" help:"Change a user's password, and log them out everywhere."`
	Remove userRemoveCmd `cmd:"" help:"Remove a user, and log them out everywhere."`
}

type userArgs struct {
	Name string `arg:"" help:"The user's name."`
	dataFlags
}

type (
	userAddCmd    struct{ userArgs }
	userListCmd   struct{ dataFlags }
	userPasswdCmd struct{ userArgs }
	userRemoveCmd struct{ userArgs }
)

func (c *userAddCmd) Run(env *environment) error {
	return c.withPassword(env, (*users.Store).Add, "Added %s.\n")
}

func (c *userPasswdCmd) Run(env *environment) error {
	return c.withPassword(env, (*users.Store).SetPassword, "Changed the password of %s.\n")
}

func (c *userRemoveCmd) Run(env *environment) error {
	return c.change(env, func(store *users.Store) error { return store.Remove(c.Name) }, "Removed %s.\n")
}

func (c *userListCmd) Run(env *environment) error {
	store, err := users.Open(c.Data)
	if err != nil {
		return err
	}
	defer store.Close()
	names, err := store.Names()
	for _, name := range names {
		fmt.Fprintln(env.stdout, name)
	}
	return err
}

func (a userArgs) withPassword(env *environment, apply func(store *users.Store, name, password string) error, done string) error {
	password, err := readPassword(env)
	if err != nil {
		return badInput(err)
	}
	return a.change(env, func(store *users.Store) error { return apply(store, a.Name, password) }, done)
}

func (a userArgs) change(env *environment, apply func(*users.Store) error, done string) error {
	store, err := users.Open(a.Data)
	if err != nil {
		return err
	}
	defer store.Close()
	err = apply(store)
	if _, refused := errors.AsType[*topics.Refusal](err); refused {
		return badInput(err)
	}
	if err == nil {
		fmt.Fprintf(env.stdout, done, a.Name)
	}
	return err
}

// readPassword asks twice on a terminal, and otherwise takes the first line of the input.
func readPassword(env *environment) (string, error) {
	if file, ok := env.stdin.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		return askPassword(file, env.stderr)
	}
	line, err := bufio.NewReader(io.LimitReader(env.stdin, 8*users.MaxPassword)).ReadString('\n')
	if line == "" {
		return "", fmt.Errorf("no password came on standard input (%w): pipe one in, or use a terminal", err)
	}
	return strings.TrimRight(strings.TrimPrefix(line, "\ufeff"), "\r\n"), nil
}

// askPassword puts the terminal in raw mode, where Ctrl-C is a key, so that the echo always comes back on.
func askPassword(in *os.File, out io.Writer) (string, error) {
	state, err := term.MakeRaw(int(in.Fd()))
	if err != nil {
		return "", err
	}
	defer func() { _ = term.Restore(int(in.Fd()), state) }()
	terminal := term.NewTerminal(struct {
		io.Reader
		io.Writer
	}{in, out}, "")
	var typed [2]string
	for i, prompt := range []string{"Password: ", "Again: "} {
		if typed[i], err = terminal.ReadPassword(prompt); err != nil {
			return "", errors.New("no password was typed, so nothing was changed")
		}
	}
	if typed[0] != typed[1] {
		return "", errors.New("the two passwords differ, so nothing was changed")
	}
	return typed[0], nil
}
