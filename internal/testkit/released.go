package testkit

import (
	"flag"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

var record = flag.String("record", "", "record today's promises as those of the release of this name")

// Recording returns the folder of the release whose promises this run records, or "" if it only checks.
func Recording() string {
	if *record == "" {
		return ""
	}
	return filepath.Join(Root(), "test", "release", "testdata", *record)
}

// Releases returns the folder of each release whose promises are kept.
func Releases(t testing.TB) []string {
	t.Helper()
	if folder := Recording(); folder != "" {
		return []string{folder}
	}
	folders, _ := filepath.Glob(filepath.Join(Root(), "test", "release", "testdata", "*")) // the pattern is sound
	if len(folders) == 0 {
		t.Fatal("no release has been recorded")
	}
	return folders
}

// KeepsPromises fails for each line in a release's list that is not among today's. Further lines are welcome.
func KeepsPromises(t testing.TB, release, list string, today []string) {
	t.Helper()
	path := filepath.Join(release, list)
	today = slices.Compact(slices.Sorted(slices.Values(today)))
	if Recording() != "" {
		if err := os.MkdirAll(release, 0o755); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(strings.Join(today, "\n")+"\n"), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	promised, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(promised)) {
		line = strings.TrimRight(line, "\r\n")
		if _, kept := slices.BinarySearch(today, line); !kept {
			t.Errorf("release %s promised, in %s: %s", filepath.Base(release), list, line)
		}
	}
}
