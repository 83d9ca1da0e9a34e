package occupancy

import (
	"image"
	"image/color"

	"github.com/spazzino/spazzino/pkg/geom"
)

const pathColour = Occupied + 1

var palette = color.Palette{
	Unknown: color.Gray{Y: 205}, Free: color.White, Occupied: color.Black, pathColour: color.RGBA{R: 220, G: 60, B: 50, A: 255},
}

// Picture draws the grid with a pixel for each cell and y upward, and a path on it.
func (g *Grid) Picture(path []geom.Point) image.Image {
	area := g.seen.Inset(-1)
	picture := image.NewPaletted(image.Rect(0, 0, area.Dx(), area.Dy()), palette)
	states := g.States(area)
	for y := range area.Dy() {
		copy(picture.Pix[(area.Dy()-1-y)*picture.Stride:], states[y*area.Dx():][:area.Dx()])
	}
	for i := 1; i < len(path); i++ {
		for at := range g.walk(path[i-1], path[i]).cells {
			at = at.Add(g.area.Min)
			picture.SetColorIndex(at.X-area.Min.X, area.Max.Y-1-at.Y, pathColour)
		}
	}
	return picture
}
