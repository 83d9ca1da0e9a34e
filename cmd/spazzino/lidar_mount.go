package main

import (
	"bufio"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/spazzino/spazzino/internal/tools/mount"
)

type lidarMountCmd struct {
	clientFlags
	Yes bool `help:"Move the robot without asking first."`
}

func (c *lidarMountCmd) Run(env *environment) error {
	conn, err := c.connection(env)
	if err != nil {
		return err
	}
	fmt.Fprintf(env.stdout, "Put the robot on hard floor, off its dock, within 3 m of a corner and with 1 m free ahead. Stand still, or stay away.\n"+
		"It will drive %g m straight on, and turn round once.\n", mount.Distance)
	if !c.Yes && !agreed(env, "Go on? (y/n)") {
		return errors.New("nothing was moved")
	}
	pose, err := mount.Run(env.ctx, conn)
	if err != nil {
		return err
	}
	fmt.Fprintf(env.stdout, "\nStart Spazzino again with:\n  --lidar-mount=%.3f,%.3f,%.1f\n", pose.X, pose.Y, pose.Theta*180/math.Pi)
	return nil
}

func agreed(env *environment, question string) bool {
	fmt.Fprint(env.stdout, question, " ")
	answers := make(chan string, 1)
	go func() { // a terminal's read cannot be cancelled
		answer, _ := bufio.NewReader(env.stdin).ReadString('\n')
		answers <- strings.ToLower(strings.TrimSpace(answer))
	}()
	select {
	case answer := <-answers:
		return answer == "y" || answer == "yes"
	case <-env.ctx.Done():
		return false
	}
}
