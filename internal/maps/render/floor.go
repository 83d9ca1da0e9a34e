package render

import (
	"bufio"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"io"

	"github.com/spazzino/spazzino/pkg/geom"
	topics "github.com/spazzino/spazzino/proto-topics"
)

// A vacuum's map is drawn with this many units to a pixel, and this many pixels of margin.
// A large one gets fewer, to keep its side near largestFloor.
const (
	largestFloor = 1600
	floorZoom    = 4
	floorMargin  = 4
)

var floorColours = [...]color.RGBA{
	topics.PixelFree:     rgb(0xe1e8e6),
	topics.PixelOccupied: rgb(0x566765),
	topics.PixelSwept:    rgb(0xb4eadb),
	topics.PixelObstacle: rgb(0xd9651a),
	topics.PixelDrop:     rgb(0x8a3fc7),
}

var pathColour = rgb(0x0b7a6b)

// FloorSVG draws a vacuum's home with the path of its job, its dock and, unless that is nil, the robot.
// It writes nothing if the map cannot be read. Like SVG, it holds no script, style sheet or link.
func FloorSVG(w io.Writer, floor topics.FloorMap, robot *geom.Pose) error {
	view, draw, err := layOutFloor(floor, robot)
	if err != nil {
		return err
	}
	c := svgCanvas{bufio.NewWriter(w)}
	fmt.Fprintf(c, `<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" viewBox="%d %d %[1]d %[2]d" stroke-linecap="round" stroke-linejoin="round">`+"\n",
		view.Dx(), view.Dy(), view.Min.X, view.Min.Y)
	draw(c)
	fmt.Fprintln(c, "</svg>")
	return c.Flush()
}

func floorPNG(w io.Writer, floor topics.FloorMap, robot *geom.Pose) error {
	view, draw, err := layOutFloor(floor, robot)
	if err != nil {
		return err
	}
	c := pngCanvas{image.NewRGBA(view)}
	draw(c)
	return png.Encode(w, c.RGBA)
}

// layOutFloor returns the bounds of the picture, and what draws it.
func layOutFloor(floor topics.FloorMap, robot *geom.Pose) (image.Rectangle, func(canvas), error) {
	pixels, err := floor.Pixels()
	if err != nil {
		return image.Rectangle{}, nil, err
	}
	zoom := min(floorZoom, max(1, largestFloor/max(1, floor.Width, floor.Height)))
	runs, known := pixelRuns(pixels, floor.Width, floor.Height, zoom)
	view, perMetre := known.Inset(-floorMargin*zoom), float64(zoom)/floor.Resolution
	place := func(p geom.Point) point {
		p = p.Sub(floor.Origin).Scale(perMetre)
		return point{p.X, float64(floor.Height*zoom) - p.Y}
	}
	return view, func(c canvas) {
		c.boxes([]image.Rectangle{view}, paper)
		for value, boxes := range runs {
			c.boxes(boxes, floorColours[value])
		}
		var path []point
		for _, p := range floor.Path {
			path = append(path, place(p))
		}
		c.lines([][]point{path}, 0.02*perMetre, pathColour)
		mark := func(pose *geom.Pose, fill color.RGBA) {
			if pose != nil {
				at, nose := place(pose.Point), place(pose.Transform(geom.Point{X: 0.12}))
				dot(c, at, 0.34*perMetre, fill)
				c.lines([][]point{{at, nose}}, 0.04*perMetre, paper)
			}
		}
		mark(floor.Dock, pathColour)
		mark(robot, robotColour)
	}, nil
}

// pixelRuns returns the runs of equal pixels in each row by their value, and the box round them all.
func pixelRuns(pixels []byte, width, height, zoom int) (runs [len(floorColours)][]image.Rectangle, known image.Rectangle) {
	for y := range height {
		row := pixels[y*width:][:width]
		for from, to := 0, 0; from < width; from = to {
			for to < width && row[to] == row[from] {
				to++
			}
			if value := int(row[from]); value != int(topics.PixelUnknown) && value < len(runs) {
				box := image.Rect(from*zoom, (height-1-y)*zoom, to*zoom, (height-y)*zoom)
				runs[value], known = append(runs[value], box), known.Union(box)
			}
		}
	}
	return runs, known
}
