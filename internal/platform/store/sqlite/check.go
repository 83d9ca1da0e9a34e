package sqlite

import (
	"cmp"
	"context"
	"database/sql"
	sqldriver "database/sql/driver"
	"errors"
	"fmt"
	"hash/crc32"
	"os"
	"strings"
	"sync"

	driver "modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"

	"github.com/spazzino/spazzino/internal/platform/store"
)

// minPageSize is the least that a database holds. SQLite takes a file of 0 or 1 bytes for a new one.
const minPageSize = 512

func init() { driver.MustRegisterDeterministicScalarFunction("spazzino_crc", -1, checksum) }

// checksum is the SQL function spazzino_crc: the CRC-32 of its arguments as text, with a NUL between them.
func checksum(_ *driver.FunctionContext, values []sqldriver.Value) (sqldriver.Value, error) {
	texts := make([]string, len(values))
	for i, value := range values {
		texts[i] = fmt.Sprint(value)
	}
	return int64(crc32.ChecksumIEEE([]byte(strings.Join(texts, "\x00")))), nil
}

// Check reads all of a database, and reports whether Open would refuse it. It changes
// no data, and a service may have the file open. With no format, only the structure is checked.
func Check(ctx context.Context, path string, format Format) error {
	info, err := os.Stat(path)
	if err != nil {
		return err
	}
	if info.Size() < minPageSize {
		return fmt.Errorf("%w: it has been emptied", store.ErrDamaged)
	}
	db, err := connect(path, nil)
	if err != nil {
		return err
	}
	defer db.Close()
	snapshot, err := db.BeginTx(ctx, nil)
	if err == nil {
		defer snapshot.Rollback() //nolint:errcheck // it has only read
		err = format.check(snapshot)
	}
	switch resultCode(err) {
	case sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_ERROR, sqlite3.SQLITE_TOOBIG: // not a busy file, or a failing disk
		return fmt.Errorf("%w: %w", store.ErrDamaged, err)
	}
	return err
}

// Copy writes a sound database to a new file, as it was between two of its transactions.
func Copy(ctx context.Context, from, to string, format Format) error {
	if err := Check(ctx, from, format); err != nil {
		return err
	}
	db, err := connect(from, nil)
	if err != nil {
		return err
	}
	defer db.Close()
	_, err = db.ExecContext(ctx, "VACUUM INTO ?", to)
	return err
}

// structure selects what is wrong with any database.
var structure = []string{
	// Unlike quick_check, this compares each index with its table, which is what guards the keys.
	`SELECT * FROM pragma_integrity_check WHERE integrity_check != 'ok'`,
	// With a later version in byte 18 of the header, SQLite reads the file but fails each write.
	`SELECT 'its header forbids writing' FROM sqlite_dbpage WHERE pgno = 1 AND substr(data, 19, 1) > x'02'`,
	`SELECT 'it holds triggers or views, which no service makes' FROM sqlite_schema WHERE type IN ('trigger', 'view')`,
}

func (f Format) check(tx *sql.Tx) error {
	for _, query := range structure {
		if err := findDamage(tx, query, "%.200s"); err != nil {
			return err
		}
	}
	var version int
	if err := tx.QueryRow("PRAGMA user_version").Scan(&version); err != nil || f == nil {
		return err
	}
	if version > len(f) {
		return fmt.Errorf("it has format version %d, and this program knows only up to %d: use a newer spazzino. "+
			"If none wrote it, it is damaged: restore a backup", version, len(f))
	}
	if version < 1 {
		return fmt.Errorf("%w: it has no format version", store.ErrDamaged)
	}
	if err := f[:version].checkSchema(tx); err != nil || f[version-1].Mismatches == "" {
		return err
	}
	return findDamage(tx, f[version-1].Mismatches, "the checksum of %.80q is wrong")
}

// findDamage describes the first row of a query that should select none.
func findDamage(tx *sql.Tx, query, description string) error {
	var found sql.NullString
	if err := tx.QueryRow(query).Scan(&found); errors.Is(err, sql.ErrNoRows) {
		return nil
	} else if err != nil {
		return err
	}
	return fmt.Errorf("%w: "+description, store.ErrDamaged, strings.Join(strings.Fields(found.String), " "))
}

// schemaQuery leaves out what ANALYZE adds, since a tool that has run it does no harm.
const schemaQuery = `SELECT coalesce(group_concat(concat_ws(' ', type, name, tbl_name, sql), ';' ORDER BY name), '')
	FROM sqlite_schema WHERE name NOT GLOB 'sqlite_stat[14]'`

// checkSchema compares the tables with those of a new database.
func (f Format) checkSchema(tx *sql.Tx) error {
	var got string
	want, err := f.schema()
	if err := cmp.Or(err, tx.QueryRow(schemaQuery).Scan(&got)); err != nil {
		return err
	}
	if got != want {
		return fmt.Errorf("%w: its tables are not those of format version %d", store.ErrDamaged, len(f))
	}
	return nil
}

// schemas remembers the result of schema, which costs more than the rest of a small file's check.
var schemas sync.Map

func (f Format) schema() (schema string, err error) {
	key := fmt.Sprint(f)
	if known, ok := schemas.Load(key); ok {
		return known.(string), nil
	}
	model, err := sql.Open("sqlite", ":memory:")
	if err != nil {
		return "", err
	}
	defer model.Close()
	model.SetMaxOpenConns(1)
	if err := cmp.Or(f.upgrade(model), model.QueryRow(schemaQuery).Scan(&schema)); err != nil {
		return "", err
	}
	schemas.Store(key, schema)
	return schema, nil
}
