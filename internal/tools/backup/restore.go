package backup

import (
	"bytes"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"time"

	"github.com/spazzino/spazzino/internal/files/folderlock"
)

// The reasons for which Restore refuses. Nothing has been changed then.
var (
	ErrArchive = errors.New("the backup cannot be used")
	ErrExists  = errors.New("give --replace to restore over it, which keeps a copy")
	ErrRunning = errors.New("stop it before you restore its data")
)

// Restored says what a restore has done.
type Restored struct {
	// Files names what the archive held.
	Files []string
	// Kept are the paths of the files that were replaced, under their new names.
	Kept []string
}

// Restore puts an archive's files into a data folder, after verifying all of
// them. A file that is there already is refused, or with replace moved aside.
// Files that the archive lacks are left alone.
func Restore(ctx context.Context, r io.Reader, data string, replace bool) (Restored, error) {
	stage, err := os.MkdirTemp("", "spazzino-restore")
	if err != nil {
		return Restored{}, err
	}
	defer os.RemoveAll(stage)
	names, err := unpack(ctx, r, stage)
	if err != nil {
		return Restored{}, fmt.Errorf("%w, and nothing was changed: %w", ErrArchive, explainUnpacking(err))
	}
	release, err := reserve(data, names)
	if err != nil {
		return Restored{}, err
	}
	defer release()

	changed := slices.DeleteFunc(slices.Clone(names), func(name string) bool {
		return !IsDatabase(name) && sameContent(filepath.Join(stage, name), filepath.Join(data, name))
	})
	var inTheWay []string
	for _, name := range changed {
		inTheWay = append(inTheWay, existing(filepath.Join(data, name))...)
	}
	if len(inTheWay) > 0 && !replace {
		return Restored{}, fmt.Errorf("%s exists: %w", inTheWay[0], ErrExists)
	}
	kept, err := install(stage, data, changed, inTheWay)
	return Restored{Files: names, Kept: kept}, err
}

// reserve keeps services out of the folders that get a database.
func reserve(data string, names []string) (release func(), err error) {
	held := map[string]func(){}
	release = func() {
		for _, one := range held {
			one()
		}
	}
	for _, name := range names {
		if service := path.Dir(name); IsDatabase(name) && held[service] == nil {
			one, err := folderlock.Reserve(filepath.Join(data, service))
			if err != nil {
				release()
				return nil, fmt.Errorf("%s is running: %w", service, ErrRunning)
			}
			held[service] = one
		}
	}
	return release, nil
}

func sameContent(a, b string) bool {
	first, errA := os.ReadFile(a)
	second, errB := os.ReadFile(b)
	return errA == nil && errB == nil && bytes.Equal(first, second)
}

// existing returns a file and its journals, as far as they exist. SQLite would
// apply a journal that was left behind to the restored database.
func existing(file string) []string {
	return slices.DeleteFunc([]string{file, file + "-journal", file + "-wal", file + "-shm"}, func(candidate string) bool {
		_, err := os.Lstat(candidate)
		return errors.Is(err, fs.ErrNotExist)
	})
}

// install copies every file to its folder, which may be a volume of its own,
// before it renames any. A full disk therefore changes nothing.
func install(stage, data string, names, inTheWay []string) (kept []string, err error) {
	draft := ".draft-" + rand.Text()[:8]
	defer func() {
		for _, name := range names {
			_ = os.Remove(filepath.Join(data, name) + draft) // gone already, if all went well
		}
	}()
	for _, name := range names {
		if err := copyFile(filepath.Join(stage, name), filepath.Join(data, name)+draft); err != nil {
			return nil, err
		}
	}
	aside := "before-restore-" + time.Now().Format("20060102-150405.000")
	for _, file := range inTheWay {
		folder := filepath.Join(filepath.Dir(file), aside)
		target := filepath.Join(folder, filepath.Base(file))
		if err := os.MkdirAll(folder, 0o700); err != nil {
			return kept, err
		}
		if err := os.Rename(file, target); err != nil {
			return kept, err
		}
		kept = append(kept, target)
	}
	for _, name := range names {
		if err := os.Rename(filepath.Join(data, name)+draft, filepath.Join(data, name)); err != nil {
			return kept, err
		}
	}
	return kept, nil
}

func copyFile(from, to string) error {
	source, err := os.Open(from)
	if err != nil {
		return err
	}
	defer source.Close()
	return create(to, source)
}
