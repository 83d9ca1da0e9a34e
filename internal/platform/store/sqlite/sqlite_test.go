package sqlite_test

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spazzino/spazzino/internal/platform/store"
	"github.com/spazzino/spazzino/internal/platform/store/sqlite"
	"github.com/spazzino/spazzino/internal/testkit"
)

func open(t *testing.T, path string) *sqlite.File {
	t.Helper()
	file, err := sqlite.OpenFile(path)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { file.Close() })
	return file
}

func TestBothKindsOfDocumentsBehaveAlike(t *testing.T) {
	for _, docs := range []store.Documents{&store.Memory{}, open(t, filepath.Join(t.TempDir(), "a b?#%", "x.db"))} {
		err := errors.Join(docs.Put(map[string]any{"m/é'%": 1, "m/b": 2, "n": 3}), docs.Put(map[string]any{"m/b": nil}))
		if docs.Put(map[string]any{"n": 4, "bad": func() {}}) == nil {
			t.Error("a value with no JSON was stored")
		}
		var n int
		found, failure := docs.Get("n", &n)
		keys, _ := docs.Keys("m/")
		if errors.Join(err, failure) != nil || !found || n != 3 || !slices.Equal(keys, []string{"m/é'%"}) {
			t.Errorf("%T: %v, %v, %d, %q", docs, err, failure, n, keys)
		}
	}
}

func TestMigrationsRunOnceAndANewerFileIsLeftAlone(t *testing.T) {
	path := filepath.Join(t.TempDir(), "x.db")
	history := sqlite.Format{{Upgrade: "CREATE TABLE t (n); INSERT INTO t VALUES (1)"}, {Upgrade: "UPDATE t SET n = n + 1"}}
	for _, version := range []int{1, 2, 2} {
		db, err := sqlite.Open(path, history[:version])
		if err != nil {
			t.Fatal(err)
		}
		var n int
		if err := errors.Join(db.QueryRow("SELECT n FROM t").Scan(&n), db.Close()); err != nil || n != version {
			t.Errorf("version %d: %d, %v", version, n, err)
		}
	}
	if _, err := sqlite.Open(path, history[:1]); err == nil || !strings.Contains(err.Error(), "format version 2") {
		t.Errorf("got %v", err)
	}
}

func TestDamageIsReportedAndTheFileKept(t *testing.T) {
	path := filepath.Join(t.TempDir(), "x.db")
	file := open(t, path)
	err := errors.Join(file.Put(map[string]any{"map": strings.Repeat("floor", 5000)}), file.Close())
	sound, _ := os.ReadFile(path)
	for name, damaged := range map[string][]byte{
		"emptied":      {},
		"one byte":     {0},
		"zeroed":       make([]byte, len(sound)),
		"cut short":    sound[:len(sound)/2],
		"not SQLite":   []byte(strings.Repeat("hello ", 100)),
		"a letter off": bytes.Replace(sound, []byte("floor"), []byte("flour"), 1),
	} {
		if err := errors.Join(err, os.WriteFile(path, damaged, 0o600)); err != nil {
			t.Fatal(err)
		}
		_, err := sqlite.OpenFile(path)
		if kept, _ := os.ReadFile(path); !errors.Is(err, store.ErrDamaged) || !strings.Contains(err.Error(), path) || !bytes.Equal(kept, damaged) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestAnIndexThatHidesARowIsDamage(t *testing.T) {
	damaged, err := os.ReadFile(testkit.Shared(t, "inputs", "flipped-index.db"))
	path := filepath.Join(t.TempDir(), "x.db")
	if err := errors.Join(err, os.WriteFile(path, damaged, 0o600)); err != nil {
		t.Fatal(err)
	}
	if _, err := sqlite.OpenFile(path); !errors.Is(err, store.ErrDamaged) {
		t.Error(err)
	}
}

func TestAFailedCreationLeavesNothingThatIsRefused(t *testing.T) {
	path := filepath.Join(t.TempDir(), "x.db")
	if _, err := sqlite.Open(path, sqlite.Format{{Upgrade: "CREATE TABLE t (n); the power fails"}}); err == nil {
		t.Fatal("it was created")
	}
	if _, err := os.Stat(path); err == nil {
		t.Error("half a database has the name of a whole one")
	}
	// A crash may leave any part of the draft, and a file that was moved away its journal.
	if err := errors.Join(os.WriteFile(path+".new", []byte("SQLite for"), 0o600), os.WriteFile(path+"-journal", []byte("old"), 0o600)); err != nil {
		t.Fatal(err)
	}
	open(t, path)
	if files, _ := filepath.Glob(path + "*"); !slices.Equal(files, []string{path}) {
		t.Errorf("the folder has %q", files)
	}
}

const saverVariable = "STORE_TEST_SAVE_TO"

// generation is large enough that saving it takes many writes.
func generation(n int) string { return strings.Repeat(fmt.Sprintf("%08d", n), 20_000) }

func saveForEver(t *testing.T, path string) {
	file := open(t, path)
	for n := os.Getpid(); ; n++ {
		value := generation(n)
		fmt.Println("saving")
		if err := file.Put(map[string]any{"a": value, "b": value}); err != nil {
			t.Fatal(err)
		}
	}
}

// Every service saves through one transaction of this package, so this covers each kind of save.
func TestAKillDuringASaveLeavesTheOldOrTheNew(t *testing.T) {
	if path := os.Getenv(saverVariable); path != "" {
		saveForEver(t, path)
	}
	path := filepath.Join(t.TempDir(), "x.db")
	for interrupted, round := 0, 0; interrupted < 3; round++ {
		if round == 100 {
			t.Fatal("no kill landed inside a save")
		}
		if killSaver(t, path) {
			interrupted++
		}
		var a, b string
		file := open(t, path)
		_, errA := file.Get("a", &a)
		_, errB := file.Get("b", &b)
		if err := errors.Join(errA, errB, file.Close()); err != nil || a != b || len(a) != len(generation(0)) {
			t.Fatalf("round %d: %.8s and %.8s: %v", round, a, b, err)
		}
	}
}

// killSaver reports whether the kill landed inside a transaction, during which its journal has a header.
func killSaver(t *testing.T, path string) bool {
	saver := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$")
	saver.Env = append(os.Environ(), saverVariable+"="+path)
	output, err := saver.StdoutPipe()
	if err := errors.Join(err, saver.Start()); err != nil {
		t.Fatal(err)
	}
	saves := bufio.NewScanner(output)
	for range 2 { // the first save is then complete
		if !saves.Scan() {
			t.Fatal("the saver ended by itself")
		}
	}
	journal := func() bool {
		file, err := os.Open(path + "-journal")
		if err != nil {
			return false
		}
		defer file.Close()
		header := make([]byte, 28)
		_, _ = file.Read(header) // what is missing stays zero
		return slices.Max(header) > 0
	}
	for tries := 0; tries < 1_000_000 && !journal(); {
		tries++
	}
	if err := saver.Process.Kill(); err != nil || saver.Wait() == nil {
		t.Fatal("the saver was not killed:", err)
	}
	return journal()
}
