package floorplan

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"image"
	"image/png"
	"maps"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spazzino/spazzino/internal/files/textfile"
	"github.com/spazzino/spazzino/pkg/grid"
)

// Save writes a plan in the format that the end of path names: .txt for the
// text grid, .map for MovingAI, .png or .pgm for an image, and .yaml or .yml
// for a ROS map, whose .pgm goes beside it. Each file is replaced in one step.
//
// The map may lie anywhere and hold any state. Load gives back the same cells
// from 0,0, the free ones as Floor and all others as Blocked. The start comes
// back from all but MovingAI, and the cell size from images and ROS maps.
func Save(path string, plan *Plan) error {
	files, err := Encode(path, plan)
	for _, name := range slices.Sorted(maps.Keys(files)) { // an image before the YAML that names it
		if err == nil {
			err = textfile.Write(name, files[name])
		}
	}
	if err != nil {
		return fmt.Errorf("cannot save the map: %w", err)
	}
	return nil
}

// Encode returns the files that Save would write, by their paths.
func Encode(path string, plan *Plan) (map[string][]byte, error) {
	if plan.Map == nil || plan.Map.Count(grid.Floor)+plan.Map.Count(grid.Cleaned) == 0 {
		return nil, errNoFloor
	}
	bounds := plan.Map.Bounds()
	p := &Plan{Map: plan.Map.RelativeTo(bounds.Min), Start: plan.Start.Sub(bounds.Min), CellSize: cmp.Or(plan.CellSize, DefaultCellSize)}
	if err := cmp.Or(checkArea(bounds.Width(), bounds.Height()), checkSize("cell size", p.CellSize, minCellSize, maxCellSize)); err != nil {
		return nil, err
	}
	extension := filepath.Ext(path)
	switch strings.ToLower(extension) {
	case ".txt":
		return map[string][]byte{path: p.textGrid()}, nil
	case ".map":
		return map[string][]byte{path: p.movingAI()}, nil
	case ".pgm":
		return map[string][]byte{path: encodePGM(p.image(), p.stamp())}, nil
	case ".png":
		data, err := encodePNG(p.image(), p.stamp())
		return map[string][]byte{path: data}, err
	case ".yaml", ".yml":
		imagePath := strings.TrimSuffix(path, extension) + ".pgm"
		return map[string][]byte{imagePath: encodePGM(p.image(), p.stamp()), path: p.rosYAML(filepath.Base(imagePath))}, nil
	}
	return nil, fmt.Errorf("%s: end the name in .txt (text grid), .map (MovingAI), .png, .pgm or .yaml (ROS)", path)
}

// rows appends the map, which must start at 0,0, to text.
func (p *Plan) rows(text []byte, rowStart, start, floor, blocked string) []byte {
	for c, state := range p.Map.All() {
		if c.X == 0 {
			text = append(text, rowStart...)
		}
		switch {
		case !state.Free():
			text = append(text, blocked...)
		case c == p.Start:
			text = append(text, start...)
		default:
			text = append(text, floor...)
		}
		if c.X == p.Map.Bounds().Width()-1 {
			text = append(text, '\n')
		}
	}
	return text
}

// textGrid matches the Bologna planners to the byte, space at the end and all.
func (p *Plan) textGrid() []byte { return p.rows(nil, "|", "r, ", "1, ", "X, ") }

func (p *Plan) movingAI() []byte {
	size := p.Map.Bounds().Max
	return p.rows(fmt.Appendf(nil, "type octile\nheight %d\nwidth %d\nmap\n", size.Y, size.X), "", ".", ".", "@")
}

// pixelsPerCell aims at DefaultPixelSize, so that an image keeps its scale
// even when an editor drops the stamp.
func (p *Plan) pixelsPerCell() int {
	size := p.Map.Bounds().Max
	return int(max(1, min(math.Round(p.CellSize/DefaultPixelSize), math.Sqrt(maxPixels/float64(size.X*size.Y)))))
}

func (p *Plan) image() *image.Gray {
	side, size := p.pixelsPerCell(), p.Map.Bounds().Max
	img := image.NewGray(image.Rect(0, 0, size.X*side, size.Y*side))
	for i := range img.Pix {
		switch state := p.Map.At(grid.Cell{X: i % img.Stride / side, Y: i / img.Stride / side}); {
		case state.Free():
			img.Pix[i] = freeShade
		case state == grid.Unknown:
			img.Pix[i] = unknownShade
		default:
			img.Pix[i] = wallShade
		}
	}
	return img
}

// rosYAML puts the centre of the start cell at the origin of the map frame, whose y grows upward.
func (p *Plan) rosYAML(imageName string) []byte {
	left := -(float64(p.Start.X) + 0.5) * p.CellSize
	bottom := -(float64(p.Map.Bounds().Height()-p.Start.Y) - 0.5) * p.CellSize
	return fmt.Appendf(nil, "image: %s\nmode: trinary\nresolution: %.10g\norigin: [%.4f, %.4f, 0.0]\nnegate: 0\noccupied_thresh: %g\nfree_thresh: %g\n",
		yamlString(imageName), p.CellSize/float64(p.pixelsPerCell()), left, bottom, defaultShading.wallAbove, defaultShading.freeBelow)
}

var plainName = regexp.MustCompile(`^\w[\w.-]*$`)

// yamlString quotes a name only if it must, for the sake of scripts that read the file by line.
func yamlString(name string) string {
	if plainName.MatchString(name) {
		return name
	}
	return strconv.Quote(name)
}

// encodePNG adds the comment as a tEXt chunk, which package png cannot write.
func encodePNG(img image.Image, comment string) ([]byte, error) {
	var file bytes.Buffer
	if err := png.Encode(&file, img); err != nil {
		return nil, err
	}
	const headerEnd = 33 // the signature and the IHDR chunk
	body := []byte("tEXtComment\x00" + comment)
	chunk := binary.BigEndian.AppendUint32(nil, uint32(len(body)-len("tEXt")))
	chunk = binary.BigEndian.AppendUint32(append(chunk, body...), crc32.ChecksumIEEE(body))
	return slices.Insert(file.Bytes(), headerEnd, chunk...), nil
}
