// Package doctor finds out which services are online, and what is wrong with a set-up.
// It never moves the robot.
package doctor

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"

	"github.com/spazzino/spazzino/internal/platform/bus"
	"github.com/spazzino/spazzino/internal/platform/secrets"
	"github.com/spazzino/spazzino/internal/tools/backup"
)

// Verdict is how a finding bears on the set-up.
type Verdict string

// The verdicts.
const (
	OK Verdict = "ok"
	// Note is worth knowing, but need not be mended.
	Note    Verdict = "note"
	Problem Verdict = "problem"
)

// Finding is one thing that was looked at. The Text of a Problem names the remedy.
type Finding struct {
	Verdict Verdict `json:"verdict"`
	Subject string  `json:"subject"`
	Text    string  `json:"text"`
}

// Report lists findings in the order in which they should be mended.
type Report []Finding

func (r *Report) add(verdict Verdict, subject, format string, args ...any) {
	*r = append(*r, Finding{verdict, subject, fmt.Sprintf(format, args...)})
}

// Healthy reports whether there is no Problem.
func (r Report) Healthy() bool {
	return !slices.ContainsFunc(r, func(f Finding) bool { return f.Verdict == Problem })
}

// Examine looks at the data folder, the broker and the robot of a completed Config.
func Examine(ctx context.Context, cfg bus.Config) Report {
	var r Report
	r.examineData(ctx, cfg.Data)
	s, err := takeSurvey(ctx, cfg)
	if err != nil {
		r.add(Problem, "broker", "Cannot use %s: %v", cfg.Broker, err)
		return r
	}
	r.examineBroker(cfg.Broker, s)
	r.examineRobot(s)
	return r
}

func (r *Report) examineData(ctx context.Context, data string) {
	const subject = "data"
	names, err := backup.List(data)
	switch {
	case errors.Is(err, fs.ErrNotExist) || err == nil && len(names) == 0:
		r.add(Note, subject, "%s holds nothing. If the services run on this machine, give their --data.", data)
		return
	case err != nil:
		r.add(Problem, subject, "%v. Run this as the user of the services, or check --data.", err)
		return
	}
	before := len(*r)
	for _, name := range names {
		file, check := filepath.Join(data, name), checkPassword
		if backup.IsDatabase(name) {
			check = func(file string) error {
				return errors.Join(backup.Check(ctx, data, name), checkWritable(filepath.Dir(file)))
			}
		}
		if err := check(file); err != nil {
			r.add(Problem, subject, "%v", err)
		}
	}
	if len(*r) == before {
		r.add(OK, subject, "%s: all %d files are sound.", data, len(names))
	}
}

func checkPassword(file string) error {
	if _, err := secrets.ReadFile(file); err != nil {
		return err
	}
	if info, err := os.Stat(file); err == nil && info.Mode().Perm()&0o077 != 0 && runtime.GOOS != "windows" {
		return fmt.Errorf("%s is open to other users: chmod 600 it", file)
	}
	return nil
}

func checkWritable(folder string) error {
	trial, err := os.CreateTemp(folder, ".doctor")
	if err == nil {
		_, err = trial.Write(make([]byte, 64<<10))
		err = errors.Join(err, trial.Sync(), trial.Close(), os.Remove(trial.Name()))
	}
	if err != nil {
		return fmt.Errorf("nothing can be saved in %s: check its owner and the free space (%w)", folder, err)
	}
	return nil
}
