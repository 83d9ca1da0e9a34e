package textfile

import "fmt"

// SyntaxError is a mistake at one place in a text file.
type SyntaxError struct {
	Line, Column int // both count from 1; Column counts characters
	Problem      string
}

func (e *SyntaxError) Error() string {
	return fmt.Sprintf("line %d, column %d: %s", e.Line, e.Column, e.Problem)
}
