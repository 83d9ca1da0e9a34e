package floorplan

import (
	"fmt"
	"image"
	"slices"

	"github.com/spazzino/spazzino/pkg/grid"
)

// Pixels is a floor at the resolution of its file. A format that holds cells has a pixel for each.
type Pixels struct {
	// Floor says which pixels are free, row by row from the top left.
	Floor         []bool
	Width, Height int
	// PixelSize is the side of a pixel in metres.
	PixelSize float64
	// Start is the pixel of the charger or start that the file marks, if it does.
	Start *image.Point
}

// LoadPixels is Load without the loss of detail to cells.
func LoadPixels(path string, options Options) (*Pixels, error) {
	return load(path, options, parsePixels)
}

func parsePixels(data []byte, images imageSource, options Options) (*Pixels, error) {
	r, plan, err := read(data, images, options)
	switch {
	case err != nil:
		return nil, err
	case plan != nil:
		return plan.pixels(), nil
	case !slices.Contains(r.pixels, free):
		return nil, fmt.Errorf("%w: no pixel of it is free", errNoFloor)
	}
	p := &Pixels{Floor: make([]bool, len(r.pixels)), Width: r.width, Height: r.height, PixelSize: r.pixelSize}
	for i, g := range r.pixels {
		p.Floor[i] = g == free
	}
	if r.home != nil {
		p.Start = new(image.Pt(r.home.pixel()))
	}
	return p, nil
}

func (p *Plan) pixels() *Pixels {
	size := p.Map.Bounds().Max
	pixels := &Pixels{Width: size.X, Height: size.Y, PixelSize: p.CellSize, Start: new(image.Pt(p.Start.X, p.Start.Y))}
	for c := range (grid.Rect{Max: size}).Cells() {
		pixels.Floor = append(pixels.Floor, p.Map.At(c).Free())
	}
	return pixels
}
