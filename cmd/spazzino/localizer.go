package main

import "github.com/spazzino/spazzino/services/localizer"

type localizerCmd struct{ connectionFlags }

func (c *localizerCmd) Run(env *environment) error { return c.serve(env, localizer.Run) }
