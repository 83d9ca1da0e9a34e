package occupancy

import (
	"bytes"
	"compress/zlib"
	"encoding/json"
	"errors"
	"fmt"
	"image"
	"io"
	"slices"
)

type stored struct {
	X      int32 `json:"x"`
	Y      int32 `json:"y"`
	Width  int32 `json:"width"`
	Height int32 `json:"height"`
	// Odds is the cells in rows, compressed by zlib.
	Odds []byte `json:"odds"`
}

// MarshalJSON implements json.Marshaler.
func (g *Grid) MarshalJSON() ([]byte, error) {
	var odds bytes.Buffer
	w := zlib.NewWriter(&odds)
	_, _ = w.Write(g.crop(g.seen)) // a buffer takes all
	_ = w.Close()
	return json.Marshal(stored{int32(g.seen.Min.X), int32(g.seen.Min.Y), int32(g.seen.Dx()), int32(g.seen.Dy()), odds.Bytes()})
}

// UnmarshalJSON implements json.Unmarshaler.
func (g *Grid) UnmarshalJSON(text []byte) error {
	var s stored
	if err := json.Unmarshal(text, &s); err != nil {
		return err
	}
	area := image.Rectangle{Max: image.Pt(int(s.Width), int(s.Height))}.Add(image.Pt(int(s.X), int(s.Y)))
	if !fits(area) {
		return fmt.Errorf("a grid cannot have %d by %d cells", s.Width, s.Height)
	}
	cells := make([]byte, area.Dx()*area.Dy())
	r, err := zlib.NewReader(bytes.NewReader(s.Odds))
	if err == nil {
		_, err = io.ReadFull(r, cells)
	}
	if err != nil {
		return fmt.Errorf("reading the cells of a grid: %w", err)
	}
	if slices.ContainsFunc(cells, func(cell byte) bool { return cell > highest }) {
		return errors.New("a cell of the grid is out of range")
	}
	*g = Grid{cells: cells, area: area, seen: area}
	return nil
}
