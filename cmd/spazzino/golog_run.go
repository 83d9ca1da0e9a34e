package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/spazzino/spazzino/internal/files/textfile"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// readProgram reads files to send to a robot.
func readProgram(paths []string, goal string, facts topics.Facts) (topics.Program, error) {
	program := topics.Program{Goal: goal, Facts: facts}
	for _, path := range paths {
		text, err := textfile.ReadText(path, 4*topics.MaxProgram) // UTF-32 is four times as long
		if err != nil {
			return program, badInput(err)
		}
		program.Files = append(program.Files, topics.ProgramFile{Name: path, Text: text})
	}
	return program, badInput(program.Check())
}

// command gives the mind one command, and then does what else is wanted, if anything.
func (f clientFlags) command(env *environment, command topics.Command, then func(*remote) error) error {
	conn, err := f.connection(env)
	if err != nil {
		return err
	}
	mind, err := reach(env.ctx, conn)
	if err != nil {
		return err
	}
	defer mind.Close()
	if err = mind.do(env.ctx, command); err == nil && then != nil {
		err = then(mind)
	}
	if _, starts := command.(topics.StartRoutine); starts && errors.Is(err, context.Canceled) {
		return cmp.Or(mind.do(context.WithoutCancel(env.ctx), topics.StopWork{}), errors.New("stopped on request"))
	}
	return err
}

type gologRunCmd struct {
	Files  []string `arg:"" optional:"" name:"file" help:"Prolog files, loaded in order."`
	Proc   string   `placeholder:"GOAL" help:"The procedure to run, or any Golog program. The first procedure without arguments, unless set."`
	Repeat bool     `help:"Plan and run it again whenever it ends."`
	Detach bool     `help:"Return once it has started. Otherwise each action is printed, and Ctrl-C stops the robot."`
	factFlags
	clientFlags
}

func (c *gologRunCmd) Run(env *environment) error {
	if len(c.Files) == 0 && (c.Repeat || len(c.Add)+len(c.Remove) > 0 || c.Proc != "") {
		return badInput(errors.New("name the program's files: a routine that is resumed takes no --proc, --repeat, --add or --remove"))
	}
	program, err := readProgram(c.Files, c.Proc, topics.Facts(c.factFlags))
	if err != nil {
		return err
	}
	return c.command(env, topics.StartRoutine{Program: program, Repeat: c.Repeat}, func(mind *remote) error {
		if c.Detach {
			return nil
		}
		return followRoutine(env, mind)
	})
}

// followRoutine prints each action that takes time, until the routine no longer runs.
func followRoutine(env *environment, mind *remote) error {
	var printed topics.RoutineView
	running := func() bool {
		return mind.online && mind.state.State == topics.Working && mind.state.Mission == topics.RoutineMission
	}
	err := mind.until(env.ctx, func() bool {
		var view topics.RoutineView
		_ = topics.Reply{Result: mind.state.View}.ResultInto(&view) // another mission's view has no action
		if view.Action != "" && (view.Round != printed.Round || view.Step != printed.Step) {
			fmt.Fprintln(env.stdout, oneLine(view.Action))
			printed = view
		}
		return !running()
	})
	switch {
	case err != nil:
		return err
	case !mind.online:
		return errors.New("the mind has gone offline")
	case mind.state.State == topics.Finished:
		return nil
	}
	return fmt.Errorf("the routine has stopped. %s", oneLine(cmp.Or(mind.state.Detail, "The robot was given another command.")))
}

type gologFactsCmd struct {
	factFlags
	clientFlags
}

func (c *gologFactsCmd) Run(env *environment) error {
	if len(c.Add)+len(c.Remove) == 0 {
		return badInput(errors.New("give --add or --remove"))
	}
	return c.command(env, topics.ChangeFacts{Facts: topics.Facts(c.factFlags)}, nil)
}

type gologTellCmd struct {
	Text string `arg:"" help:"The message."`
	clientFlags
}

func (c *gologTellCmd) Run(env *environment) error {
	return c.command(env, topics.TellRoutine{Text: c.Text}, nil)
}
