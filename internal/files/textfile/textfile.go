// Package textfile reads files as people save them, and replaces them safely.
// It is the one place where users' text is decoded.
package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// ErrNotText is what Decode returns for binary data.
var ErrNotText = errors.New("this is binary data, not text")

// Read returns the bytes of a file or a pipe, and refuses more than limit of
// them. Its errors name the path; that for a missing file is fs.ErrNotExist.
func Read(path string, limit int64) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, explain(path, err)
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return nil, explain(path, err)
	}
	if info.IsDir() {
		return nil, fmt.Errorf("%s: this is a folder; name a file in it", path)
	}
	if info.Size() <= limit {
		data, err := io.ReadAll(io.LimitReader(file, limit+1))
		if err != nil {
			return nil, explain(path, err)
		}
		if int64(len(data)) <= limit {
			return data, nil
		}
	}
	return nil, fmt.Errorf("%s: the file is too large: the limit is %s", path, size(limit))
}

// ReadText is Read followed by Decode.
func ReadText(path string, limit int64) (string, error) {
	data, err := Read(path, limit)
	if err != nil {
		return "", err
	}
	text, err := Decode(data)
	if err != nil {
		return "", fmt.Errorf("%s: %w", path, err)
	}
	return text, nil
}

// explain drops the name of the system call from err.
func explain(path string, err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		err = fs.ErrNotExist
	} else if cause, ok := errors.AsType[*fs.PathError](err); ok {
		err = cause.Err
	}
	return fmt.Errorf("%s: %w", path, err)
}

func size(n int64) string {
	switch {
	case n >= 1<<20 && n%(1<<20) == 0:
		return fmt.Sprintf("%d MiB", n>>20)
	case n >= 1<<10 && n%(1<<10) == 0:
		return fmt.Sprintf("%d KiB", n>>10)
	}
	return fmt.Sprintf("%d bytes", n)
}

var tidy = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n", "\ufeff", "")

// Decode returns data as UTF-8 with LF line ends, no byte-order marks, no
// closing Ctrl-Z and no Markdown fence. It reads UTF-8, UTF-16 with or without a mark, and UTF-32
// with one. Bytes that are not valid UTF-8 are taken as Windows-1252, so that
// a comment in a legacy code page does no harm.
func Decode(data []byte) (string, error) {
	if wide := wideEncoding(data); wide != nil {
		var err error
		if data, err = wide.NewDecoder().Bytes(data); err != nil {
			return "", ErrNotText
		}
	}
	if bytes.IndexByte(data, 0) >= 0 {
		return "", ErrNotText
	}
	return unfence(strings.TrimRight(tidy.Replace(mendUTF8(data)), "\x1a")), nil
}

// unfence blanks the lines of a Markdown fence around a whole text, which was copied along with it.
func unfence(text string) string {
	const fence = "```"
	opening, rest, _ := strings.Cut(text, "\n")
	if body, closed := strings.CutSuffix(strings.TrimRight(rest, " \n"), "\n"+fence); closed && strings.HasPrefix(opening, fence) {
		return "\n" + body + "\n"
	}
	return text
}

// wideEncoding returns the form of UTF-16 or UTF-32 that data is in, or nil.
func wideEncoding(data []byte) encoding.Encoding {
	// Without a mark, ASCII characters give UTF-16 away: one of their two bytes is zero.
	var zeros [2]int
	for i, b := range data {
		if b == 0 {
			zeros[i%2]++
		}
	}
	marked := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	switch {
	case marked("\xff\xfe\x00\x00"), marked("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case marked("\xff\xfe"), marked("\xfe\xff"):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case len(data)%2 != 0 || max(zeros[0], zeros[1]) <= len(data)/8:
		return nil
	case zeros[1] > zeros[0]:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	}
	return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
}

func mendUTF8(data []byte) string {
	if utf8.Valid(data) {
		return string(data)
	}
	var text strings.Builder
	for len(data) > 0 {
		r, n := utf8.DecodeRune(data)
		if r == utf8.RuneError && n == 1 {
			r = charmap.Windows1252.DecodeByte(data[0])
		}
		text.WriteRune(r)
		data = data[n:]
	}
	return text.String()
}
