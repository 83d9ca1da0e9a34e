package topics

import (
	"bytes"
	"compress/zlib"
	"fmt"
	"io"
	"sync"

	"github.com/spazzino/spazzino/pkg/geom"
)

// MaxRasterPixels is the size limit of a Raster: 100 by 100 m in pixels of 5 cm.
const MaxRasterPixels = 4_000_000

// Raster is a fine map with one byte for each pixel. The message that holds it says what the bytes mean.
type Raster struct {
	// Resolution is the side of a pixel in metres, and Origin the corner of the first pixel with the least x and y.
	Resolution float64    `json:"resolution"`
	Origin     geom.Point `json:"origin"`
	Width      int        `json:"width"`
	Height     int        `json:"height"`
	// Data is the rows, from the least y, compressed by zlib.
	Data []byte `json:"data"`
}

// compressors are kept, since making one costs more than compressing a home's map.
var compressors = sync.Pool{New: func() any {
	w, _ := zlib.NewWriterLevel(nil, 2) // a valid level
	return w
}}

// WithPixels returns r with Width times Height pixels in it.
func (r Raster) WithPixels(pixels []byte) Raster {
	var data bytes.Buffer
	w := compressors.Get().(*zlib.Writer)
	defer compressors.Put(w)
	w.Reset(&data)
	_, _ = w.Write(pixels) // a buffer takes all
	_ = w.Close()
	r.Data = data.Bytes()
	return r
}

// Pixels returns the pixel in column x and row y at index y*Width+x.
func (r Raster) Pixels() ([]byte, error) {
	if r.Width < 0 || r.Height < 0 || max(r.Width, r.Height) > MaxRasterPixels || int64(r.Width)*int64(r.Height) > MaxRasterPixels {
		return nil, fmt.Errorf("a map of %d by %d pixels is past the limit of %d pixels", r.Width, r.Height, MaxRasterPixels)
	}
	pixels := make([]byte, r.Width*r.Height)
	if len(pixels) == 0 {
		return pixels, nil
	}
	data, err := zlib.NewReader(bytes.NewReader(r.Data))
	if err == nil {
		_, err = io.ReadFull(data, pixels)
	}
	if err != nil {
		return nil, fmt.Errorf(`"data" is not %d by %d pixels compressed by zlib: %w`, r.Width, r.Height, err)
	}
	return pixels, nil
}

var exampleRaster = Raster{Resolution: 0.05, Origin: geom.Point{X: -1, Y: -1}, Width: 2, Height: 1, Data: []byte("\x78\x9c\x63\x64\x02\x00\x00\x06\x00\x04")}
