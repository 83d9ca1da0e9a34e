package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"text/tabwriter"
	"unicode"
)

type operationCommands struct {
	Doctor    doctorCmd    `cmd:"" group:"Operation" help:"Say which services are online, and what is wrong with the set-up."`
	Backup    backupCmd    `cmd:"" group:"Operation" help:"Copy all stored data into one file, even while the services run."`
	Restore   restoreCmd   `cmd:"" group:"Operation" help:"Put the data of a backup back."`
	Health    healthCmd    `cmd:"" group:"Operation" help:"Ask a service's /healthz, as a container's health check."`
	Mosquitto mosquittoCmd `cmd:"" group:"Operation" help:"Write a Mosquitto configuration with the embedded broker's access rules."`
}

type doctorCmd struct {
	clientFlags
	deviceCheckFlags
	JSON bool `help:"Print the findings as JSON."`
}

func (c *doctorCmd) Run(env *environment) error {
	conn, err := c.connection(env)
	if err != nil {
		return err
	}
	report, err := c.examine(env, conn)
	if err != nil {
		return err
	}
	if c.JSON {
		err = json.NewEncoder(env.stdout).Encode(map[string]any{"healthy": report.Healthy(), "findings": report})
	} else {
		table := tabwriter.NewWriter(env.stdout, 0, 0, 2, ' ', 0)
		for _, finding := range report {
			fmt.Fprintf(table, "%s\t%s\t%s\n", finding.Verdict, oneLine(finding.Subject), oneLine(finding.Text))
		}
		err = table.Flush()
	}
	if err == nil && !report.Healthy() {
		err = errors.New("the set-up has problems: mend the first one first")
	}
	return err
}

// oneLine keeps text from the broker from steering the terminal.
func oneLine(text string) string {
	return strings.Join(strings.FieldsFunc(text, unicode.IsControl), " ")
}
