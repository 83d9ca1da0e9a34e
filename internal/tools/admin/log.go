package admin

import (
	"bytes"
	"encoding/json"
	"sync"
)

// A Log keeps this many lines, and none longer than this many bytes.
const (
	logLines    = 500
	longestLine = 4096
)

// Log keeps the last lines of a zerolog logger. The zero value is empty.
type Log struct {
	mutex sync.Mutex
	lines []json.RawMessage
}

// Write takes one line of JSON.
func (l *Log) Write(line []byte) (int, error) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if len(line) <= longestLine {
		l.lines = append(l.lines[max(0, len(l.lines)+1-logLines):], bytes.Clone(line))
	}
	return len(line), nil
}

// Lines returns what is kept, oldest first.
func (l *Log) Lines() []json.RawMessage {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	return append([]json.RawMessage{}, l.lines...)
}
