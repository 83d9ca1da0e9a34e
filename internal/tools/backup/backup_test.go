package backup

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"database/sql"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/spazzino/spazzino/internal/files/folderlock"
	"github.com/spazzino/spazzino/internal/platform/secrets"
	"github.com/spazzino/spazzino/internal/platform/store"
	"github.com/spazzino/spazzino/internal/platform/store/sqlite"
	"github.com/spazzino/spazzino/internal/platform/users"
	"github.com/spazzino/spazzino/internal/testkit"
	topics "github.com/spazzino/spazzino/proto-topics"
)

func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func put(data, service string, values map[string]any) {
	docs := must(sqlite.OpenFile(store.Path(data, service, "robot1")))
	check(errors.Join(docs.Put(values), docs.Close()))
}

func get(file, key string) (value int) {
	docs := must(sqlite.OpenFile(file))
	defer docs.Close()
	must(docs.Get(key, &value))
	return value
}

// filled returns a data folder whose two databases hold n.
func filled(t *testing.T, n int) string {
	data := t.TempDir()
	put(data, "robot-mind", map[string]any{"n": n})
	put(data, "products", map[string]any{"n": n})
	must(secrets.Ensure(data, "operator"))
	return data
}

func archiveOf(t *testing.T, data string) []byte {
	var archive bytes.Buffer
	must(Write(t.Context(), data, &archive))
	return archive.Bytes()
}

func contents(folder string) map[string]string {
	files := map[string]string{}
	check(fs.WalkDir(os.DirFS(folder), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			files[name] = string(must(os.ReadFile(filepath.Join(folder, name))))
		}
		return err
	}))
	return files
}

func TestRestoreBringsBackDatabasesAndPasswords(t *testing.T) {
	from, to := filled(t, 7), filepath.Join(t.TempDir(), "new")
	check(os.WriteFile(filepath.Join(from, "products", "notes.txt"), nil, 0o600))
	restored := must(Restore(t.Context(), bytes.NewReader(archiveOf(t, from)), to, false))

	want := Restored{Files: []string{"products/robot1.db", "robot-mind/robot1.db", "secrets/operator/password"}}
	if diff := cmp.Diff(want, restored); diff != "" || len(contents(to)) != len(want.Files) {
		t.Errorf("%s\nthe folder has %d files", diff, len(contents(to)))
	}
	if get(store.Path(to, "products", "robot1"), "n") != 7 || must(secrets.Read(to, "operator")) != must(secrets.Read(from, "operator")) {
		t.Error("the data differs")
	}
	if mode := must(os.Stat(secrets.Path(to, "operator"))).Mode(); mode.Perm() != 0o600 {
		t.Errorf("the password has the mode %v", mode)
	}
}

func TestBackupSeesWholeTransactionsOfARunningService(t *testing.T) {
	data, done := t.TempDir(), make(chan struct{})
	docs := must(sqlite.OpenFile(store.Path(data, "products", "robot1")))
	defer docs.Close()
	var writer sync.WaitGroup
	defer writer.Wait()
	defer close(done)
	saves := make(chan int, 1)
	writer.Go(func() {
		for n := 1; ; n++ {
			if err := docs.Put(map[string]any{"a": n, "padding": strings.Repeat("x", 50_000+n), "z": n}); err != nil {
				t.Errorf("the backup made a save fail: %v", err)
			}
			select {
			case saves <- n:
			case <-done:
				return
			}
		}
	})
	for range 10 {
		before, to := <-saves, t.TempDir() // the next save begins now
		must(Restore(t.Context(), bytes.NewReader(archiveOf(t, data)), to, false))
		if file := store.Path(to, "products", "robot1"); get(file, "a") != get(file, "z") || get(file, "a") < before {
			t.Fatalf("after save %d the backup holds parts of %d and %d", before, get(file, "a"), get(file, "z"))
		}
	}
}

func TestBackupRefusesDamageAndAnEmptyFolder(t *testing.T) {
	data := filled(t, 1)
	check(os.WriteFile(store.Path(data, "products", "robot1"), bytes.Repeat([]byte("junk"), 2000), 0o600))
	var archive bytes.Buffer
	if _, err := Write(t.Context(), data, &archive); !errors.Is(err, store.ErrDamaged) || archive.Len() > 0 {
		t.Errorf("it wrote %d bytes: %v", archive.Len(), err)
	}
	if _, err := Write(t.Context(), t.TempDir(), &archive); err == nil {
		t.Error("it made a backup of nothing")
	}
}

func TestRestoreRefusesOrKeepsWhatIsThere(t *testing.T) {
	archive, data := archiveOf(t, filled(t, 1)), filled(t, 2)
	file := store.Path(data, "products", "robot1")
	check(os.WriteFile(file+"-journal", []byte("of the old file"), 0o600))
	before := contents(data)

	if _, err := Restore(t.Context(), bytes.NewReader(archive), data, false); !errors.Is(err, ErrExists) {
		t.Errorf("without replace: %v", err)
	}
	release := must(folderlock.Use(filepath.Join(data, "robot-mind")))
	if _, err := Restore(t.Context(), bytes.NewReader(archive), data, true); !errors.Is(err, ErrRunning) {
		t.Errorf("while a service runs: %v", err)
	}
	release()
	if !cmp.Equal(before, contents(data)) {
		t.Fatal("a refused restore changed the data")
	}

	kept := must(Restore(t.Context(), bytes.NewReader(archive), data, true)).Kept
	for name, old := range before {
		if !slices.ContainsFunc(kept, func(path string) bool { return string(must(os.ReadFile(path))) == old }) {
			t.Errorf("%s was not kept", name)
		}
	}
	if _, err := os.Stat(file + "-journal"); err == nil || get(file, "n") != 1 || len(must(List(data))) != 3 {
		t.Errorf("the folder now has %v", must(List(data)))
	}
}

func TestTheDatabaseOfEveryServiceIsCheckedAndComesBack(t *testing.T) {
	for _, service := range []string{topics.RobotMind, topics.Localizer, topics.Navigator, topics.Cargo, topics.Products, topics.HueAdapter} {
		from, to := t.TempDir(), t.TempDir()
		put(from, service, map[string]any{"n": 123456})
		must(Restore(t.Context(), bytes.NewReader(archiveOf(t, from)), to, false))
		file := store.Path(to, service, "robot1")
		if get(file, "n") != 123456 {
			t.Errorf("the data of %s differs", service)
		}
		check(os.WriteFile(file, bytes.ReplaceAll(must(os.ReadFile(file)), []byte("123456"), []byte("123457")), 0o600))
		if err := Check(t.Context(), to, service+"/robot1.db"); !errors.Is(err, store.ErrDamaged) {
			t.Errorf("%s with a digit changed: %v", service, err)
		}
	}
}

func TestRestoreRevivesNoLogin(t *testing.T) {
	data := t.TempDir()
	accounts := must(users.Open(data))
	must(accounts.AddFirst("the old password"))
	stolen := must(accounts.Begin(must(accounts.Verify(users.Admin, "the old password"))))
	archive := archiveOf(t, data)
	check(errors.Join(accounts.SetPassword(users.Admin, "the new password"), accounts.Close()))

	must(Restore(t.Context(), bytes.NewReader(archive), data, true))
	accounts = must(users.Open(data))
	defer accounts.Close()
	if _, err := accounts.Resume(stolen.Token); !errors.Is(err, users.ErrDenied) || len(must(accounts.Names())) != 1 {
		t.Errorf("the login that had ended: %v", err)
	}
}

func TestACutOffBackupSaysSo(t *testing.T) {
	whole, data := archiveOf(t, filled(t, 1)), t.TempDir()
	for length := range len(whole) {
		if length > 150 && length < len(whole)-30 && length%16 != 0 {
			continue // the middle is all alike
		}
		want := "it is cut off"
		if length == 0 {
			want = "it is empty"
		}
		if _, err := Restore(t.Context(), bytes.NewReader(whole[:length]), data, false); !errors.Is(err, ErrArchive) || !strings.Contains(err.Error(), want) {
			t.Fatalf("with %d of %d bytes: %v", length, len(whole), err)
		}
	}
}

type entry struct {
	tar.Header
	content string
}

func file(name, content string) entry {
	return entry{tar.Header{Name: name, Size: int64(len(content))}, content}
}

func tarOf(entries ...entry) []byte {
	var out bytes.Buffer
	zipped := gzip.NewWriter(&out)
	archive := tar.NewWriter(zipped)
	for _, e := range entries {
		check(archive.WriteHeader(&e.Header))
		must(archive.Write([]byte(e.content)))
	}
	_ = archive.Close() // one case lacks the content that it announces
	check(zipped.Close())
	return out.Bytes()
}

func TestRestoreRefusesABadArchive(t *testing.T) {
	withTrigger := filepath.Join(t.TempDir(), "x.db")
	check(must(sqlite.Open(withTrigger, sqlite.Documents)).Close())
	db := must(sql.Open("sqlite", withTrigger))
	must(db.Exec("CREATE TRIGGER x AFTER INSERT ON documents BEGIN DELETE FROM documents; END"))
	check(db.Close())
	newer := filepath.Join(t.TempDir(), "x.db")
	check(must(sqlite.Open(newer, slices.Repeat(sqlite.Format{{Upgrade: "SELECT 1"}}, 99))).Close())
	home := t.TempDir()
	about, password := file(manifestName, `{"format":1}`), file("secrets/operator/password", "x")

	for name, c := range map[string]struct {
		archive []byte
		want    string
	}{
		"text":              {[]byte("hello, world"), "did not write it"},
		"another tar":       {tarOf(password), "does not begin with"},
		"a newer format":    {tarOf(file(manifestName, `{"format":2}`), password), "newer spazzino"},
		"a newer mind":      {tarOf(about, file("robot-mind/r.db", string(must(os.ReadFile(newer))))), "newer spazzino"},
		"nothing":           {tarOf(about), "empty"},
		"a way out":         {tarOf(about, password, file("../out.db", "")), "neither"},
		"a detour":          {tarOf(about, file("products/../../out.db", "")), "neither"},
		"absolute":          {tarOf(about, file(filepath.Join(home, "out.db"), "")), "neither"},
		"another file":      {tarOf(about, file("mosquitto/acl", "topic #")), "neither"},
		"a link":            {tarOf(about, entry{Header: tar.Header{Name: password.Name, Typeflag: tar.TypeSymlink, Linkname: home}}), "neither"},
		"a hard link":       {tarOf(about, password, entry{Header: tar.Header{Name: "a/b.db", Typeflag: tar.TypeLink, Linkname: password.Name}}), "neither"},
		"a name twice":      {tarOf(about, password, password), "twice"},
		"too large":         {tarOf(about, entry{Header: tar.Header{Name: "a/b.db", Size: 1 << 40}}), "at most"},
		"no database":       {tarOf(about, password, file("a/b.db", strings.Repeat("junk", 2000))), "not a database"},
		"a trigger":         {tarOf(about, file("a/b.db", string(must(os.ReadFile(withTrigger))))), "triggers"},
		"an empty database": {tarOf(about, file("robot-mind/r.db", "")), "robot-mind/r.db: damaged: it has been emptied"},
		"no password":       {tarOf(about, file(password.Name, "\n")), "is empty"},
	} {
		_, err := Restore(t.Context(), bytes.NewReader(c.archive), filepath.Join(home, "data"), true)
		if !errors.Is(err, ErrArchive) || !strings.Contains(err.Error(), c.want) || len(must(os.ReadDir(home))) > 0 {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestADamagedArchiveIsRefusedOrHarmless(t *testing.T) {
	whole, intact := archiveOf(t, filled(t, 1)), t.TempDir()
	must(Restore(t.Context(), bytes.NewReader(whole), intact, false))
	testkit.Property(t, func(r *rapid.T) {
		archive, at := slices.Clone(whole), rapid.IntRange(0, 999).Draw(r, "permille")*len(whole)/1000
		if flip := rapid.Byte().Draw(r, "flip"); flip%2 == 0 {
			archive = archive[:at]
		} else {
			archive[at] ^= flip
		}
		data := t.TempDir()
		_, err := Restore(t.Context(), bytes.NewReader(archive), data, false)
		if got := contents(data); err == nil && !cmp.Equal(got, contents(intact)) || err != nil && len(got) > 0 {
			r.Fatalf("%d files were restored: %v", len(got), err)
		}
	})
}
