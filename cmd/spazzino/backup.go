package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/spazzino/spazzino/internal/tools/backup"
)

type backupCmd struct {
	File string `arg:"" optional:"" help:"The archive to create, or - for standard output. By default, one named after the time."`
	dataFlags
}

func (c *backupCmd) Run(env *environment) error {
	if c.File == "-" {
		if terminalWidth(env.stdout) > 0 {
			return badInput(errors.New("a backup is not text: redirect it to a file, and under Compose give `run` the option -T"))
		}
		return c.write(env, env.stdout, "standard output")
	}
	path := cmp.Or(c.File, time.Now().Format("spazzino-20060102-150405.tar.gz"))
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if errors.Is(err, fs.ErrExist) {
		return badInput(fmt.Errorf("%s exists, and a backup overwrites nothing: choose another name", path))
	} else if err != nil {
		return badInput(err)
	}
	if err := cmp.Or(c.write(env, file, path), file.Sync(), file.Close()); err != nil {
		return errors.Join(err, os.Remove(path))
	}
	return nil
}

func (c *backupCmd) write(env *environment, w io.Writer, where string) error {
	names, err := backup.Write(env.ctx, c.Data, w)
	if err == nil {
		fmt.Fprintf(env.stderr, "Wrote %s to %s. Keep it private.\n", describeStored(names), where)
	}
	return err
}

func describeStored(names []string) string {
	databases := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !backup.IsDatabase(name) })
	return fmt.Sprintf("%s and %d passwords", cmp.Or(strings.Join(databases, ", "), "no database"), len(names)-len(databases))
}

type restoreCmd struct {
	File    string `arg:"" help:"The archive, or - for standard input."`
	Replace bool   `help:"Restore over existing data, which is moved aside and kept."`
	dataFlags
}

func (c *restoreCmd) Run(env *environment) error {
	archive := env.stdin
	if c.File != "-" {
		file, err := os.Open(c.File)
		if err != nil {
			return badInput(err)
		}
		defer file.Close()
		archive = file
	}
	restored, err := backup.Restore(env.ctx, archive, c.Data, c.Replace)
	for _, path := range restored.Kept {
		fmt.Fprintln(env.stdout, "Kept", path)
	}
	if errors.Is(err, backup.ErrArchive) {
		return badInput(err)
	}
	if err == nil {
		fmt.Fprintf(env.stdout, "Restored %s to %s.\nStart the broker and the services anew. A grid robot will not move until you confirm where it stands.\n"+
			"Everybody must log in again, with the password that they had at the time of the backup.\n",
			describeStored(restored.Files), c.Data)
	}
	return err
}
