package main

import "github.com/spazzino/spazzino/services/navigator"

type navigatorCmd struct{ connectionFlags }

func (c *navigatorCmd) Run(env *environment) error { return c.serve(env, navigator.Run) }
