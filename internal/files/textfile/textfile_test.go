package textfile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"pgregory.net/rapid"

	"github.com/spazzino/spazzino/internal/testkit"
)

func TestDecodeUndoesEveryWayOfSaving(t *testing.T) {
	encodings := []encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		unicode.UTF16(unicode.BigEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), utf32.UTF32(utf32.BigEndian, utf32.UseBOM),
	}
	testkit.Property(t, func(t *rapid.T) {
		want := rapid.StringMatching(`([a-z]{2,8}: [ -~]{0,9}[è°一😀]?\n){0,5}`).Draw(t, "text")
		lineEnd := rapid.SampledFrom([]string{"\n", "\r\n", "\r"}).Draw(t, "line end")
		saved, err := rapid.SampledFrom(encodings).Draw(t, "encoding").NewEncoder().String(strings.ReplaceAll(want, "\n", lineEnd))
		if err != nil {
			t.Fatal(err)
		}
		if got, err := Decode([]byte(saved)); got != want || err != nil {
			t.Fatalf("Decode(%q) = %q, %v; want %q", saved, got, err, want)
		}
	})
}

func TestDecodeReadsALegacyCodePage(t *testing.T) {
	got, err := Decode([]byte("# citt\xe0, perché\r\nx: 1\r\n\x1a"))
	if want := "# città, perché\nx: 1\n"; got != want || err != nil {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}
}

func TestReadTextNamesTheFileAndTheCause(t *testing.T) {
	dir := t.TempDir()
	for name, content := range map[string]string{"fits": strings.Repeat("a", 1024), "large": strings.Repeat("a", 1025), "binary": "PK\x03\x04\x00\x00\x01"} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	if text, err := ReadText(filepath.Join(dir, "fits"), 1024); len(text) != 1024 || err != nil {
		t.Errorf("a file at the limit gave %d bytes, %v", len(text), err)
	}
	for name, cause := range map[string]string{"large": "the limit is 1 KiB", "binary": "not text", "absent": "does not exist", ".": "folder"} {
		path := filepath.Join(dir, name)
		_, err := ReadText(path, 1024)
		if err == nil || !strings.HasPrefix(err.Error(), path+": ") || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s: got %v, want the path and %q", name, err, cause)
		}
		if errors.Is(err, fs.ErrNotExist) != (name == "absent") {
			t.Errorf("%s: %v is mistaken about fs.ErrNotExist", name, err)
		}
	}
}

func TestWriteReplacesTheTargetOfALinkAndKeepsItsPermissions(t *testing.T) {
	dir := t.TempDir()
	target, link := filepath.Join(dir, "target"), filepath.Join(dir, "link")
	if err := errors.Join(os.WriteFile(target, []byte("old"), 0o600), os.Symlink(target, link), Write(link, []byte("new"))); err != nil {
		t.Fatal(err)
	}
	if text, err := ReadText(target, 10); text != "new" {
		t.Errorf("the target holds %q, %v", text, err)
	}
	if info, err := os.Stat(target); err != nil || info.Mode().Perm() != 0o600 {
		t.Errorf("the target is now %v, %v", info, err)
	}
	for path, cause := range map[string]string{dir: "a folder", filepath.Join(dir, "absent", "file"): "its folder does not exist"} {
		if err := Write(path, nil); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s: got %v, want %q", path, err, cause)
		}
	}
	if entries, _ := os.ReadDir(dir); len(entries) != 2 {
		t.Errorf("a draft was left behind: %v", entries)
	}
}

func TestAFenceAroundTheWholeTextGoesAndLinesKeepTheirNumbers(t *testing.T) {
	for text, want := range map[string]string{"```yaml\r\na: 1\r\n```\r\n": "\na: 1\n", "```\na: 1\n": "```\na: 1\n", "a\n```\n": "a\n```\n"} {
		if got, err := Decode([]byte(text)); got != want || err != nil {
			t.Errorf("%q: got %q, %v", text, got, err)
		}
	}
}
