// Package backup copies all stored data into one archive, and back.
//
// An archive is a gzipped tar. Its first entry is a manifest, and the others are
// <service>/<name>.db and secrets/<account>/password, as in the data folder.
package backup

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"

	"github.com/spazzino/spazzino/internal/platform/store"
	"github.com/spazzino/spazzino/internal/platform/store/sqlite"
)

const (
	manifestName = "spazzino-backup.json"
	format       = 1

	maxFiles = 10_000
	maxBytes = 1 << 30 // of all files, unpacked
)

type manifest struct {
	Format int `json:"format"`
}

// storedName matches the names of stored data. None of them leads out of the data folder.
var storedName = regexp.MustCompile(`^(secrets/[a-z][a-z0-9-]*/password|[a-z][a-z0-9-]*/[\pL\pN_][\pL\pN_.@:-]*\.db)$`)

// IsDatabase tells a database from a password, by its name.
func IsDatabase(name string) bool { return path.Ext(name) == ".db" }

// List returns the names of the stored files in a data folder, with forward slashes.
// A folder that cannot be read is an error, since a backup would lack its data.
func List(data string) ([]string, error) {
	var names []string
	folders := []string{"."}
	for i := 0; i < len(folders); i++ {
		entries, err := fs.ReadDir(os.DirFS(data), folders[i])
		if err != nil {
			return nil, fmt.Errorf("reading the data folder %s: %w", data, err)
		}
		for _, entry := range entries {
			name := path.Join(folders[i], entry.Name())
			info, err := os.Stat(filepath.Join(data, name)) // through a link, to another disk say
			switch {
			case storedName.MatchString(name):
				names = append(names, name)
			case err == nil && info.IsDir() && (storedName.MatchString(name+"/any.db") || storedName.MatchString(name+"/password")):
				folders = append(folders, name)
			}
		}
	}
	slices.Sort(names)
	return names, nil
}

// Check reports damage to a database. It changes no data, and a service may have the file open.
func Check(ctx context.Context, file string) error {
	return sqlite.Explain(file, withSound(ctx, file, func(*sql.DB) error { return nil }))
}

// withSound opens a database, and uses it if it is not damaged.
func withSound(ctx context.Context, file string, use func(*sql.DB) error) error {
	file, err := filepath.Abs(file)
	if err != nil {
		return err
	}
	// It is not opened read-only, since SQLite must roll back a save that a crash cut short.
	settings := url.Values{"mode": {"rw"}, "_pragma": {"busy_timeout(10000)", "trusted_schema(OFF)"}}
	db, err := sql.Open("sqlite", (&url.URL{Scheme: "file", Path: filepath.ToSlash(file), RawQuery: settings.Encode()}).String())
	if err != nil {
		return err
	}
	defer db.Close()
	var verdict string
	var programs int
	if err := db.QueryRowContext(ctx, "PRAGMA integrity_check(1)").Scan(&verdict); err != nil {
		return err
	}
	if verdict != "ok" {
		return fmt.Errorf("%w: %s", store.ErrDamaged, verdict)
	}
	if err := db.QueryRowContext(ctx, "SELECT count(*) FROM sqlite_schema WHERE type IN ('trigger', 'view')").Scan(&programs); err != nil {
		return err
	}
	if programs > 0 {
		return errors.New("it holds triggers or views, which no service makes")
	}
	return use(db)
}
