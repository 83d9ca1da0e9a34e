package temperature

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/spazzino/spazzino/internal/files/textfile"
)

// OneWire is where Linux lists the devices of its 1-Wire buses.
const OneWire = "/sys/bus/w1/devices"

const (
	// probeTries is how many reads in a row must fail, since a long wire garbles one now and then.
	probeTries = 3
	// maxProbeBytes is above the size that sysfs claims for every file: a page.
	maxProbeBytes = 128 << 10
)

// DS18B20 returns a thermometer for a sensor: "auto" for the only one in the
// folder of devices, an id there, or the path of a sensor's folder or w1_slave file.
// The sensor may be plugged in later.
func DS18B20(sensor, devices string, maxAge time.Duration) *Polled {
	return &Polled{
		publisher: publisher{source: "DS18B20", maxAge: cmp.Or(maxAge, 30*time.Second)}, every: 5 * time.Second, retry: time.Second,
		read: func(ctx context.Context, _ time.Time) (r reading, err error) {
			for range probeTries {
				if r.celsius, err = readProbe(sensor, devices); err == nil || ctx.Err() != nil {
					break
				}
			}
			return r, err
		},
	}
}

func readProbe(sensor, devices string) (float64, error) {
	path, err := findProbe(sensor, devices)
	if err != nil {
		return 0, err
	}
	text, err := textfile.ReadText(path, maxProbeBytes)
	if errors.Is(err, fs.ErrNotExist) {
		return 0, bogusf("%s is missing: check the sensor's id and its wires", path)
	}
	if err != nil {
		return 0, bogus{err}
	}
	return parseProbe(text)
}

func findProbe(sensor, devices string) (string, error) {
	path := sensor
	switch {
	case strings.EqualFold(sensor, "auto"):
		entries, _ := os.ReadDir(devices) // without the driver there is no folder
		var ids []string
		for _, entry := range entries {
			if strings.HasPrefix(entry.Name(), "28-") {
				ids = append(ids, entry.Name())
			}
		}
		if len(ids) == 0 {
			return "", bogusf("there is none in %s: check its wires, and that 1-Wire is on (dtoverlay=w1-gpio)", devices)
		}
		if len(ids) > 1 {
			return "", bogusf("there are several: give --ds18b20 one of %s", strings.Join(ids, ", "))
		}
		path = filepath.Join(devices, ids[0])
	case strings.HasPrefix(sensor, "28-") && filepath.Base(sensor) == sensor:
		path = filepath.Join(devices, strings.ToLower(sensor))
	}
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		path = filepath.Join(path, "w1_slave")
	}
	return path, nil
}

var w1Slave = regexp.MustCompile(`(?i)^\s*((?:[0-9a-f]{2} ){9}): crc=[0-9a-f]{2} (YES|NO)\s+(?:[0-9a-f]{2} ){9}t=(-?\d{1,7})\s*$`)

// parseProbe reads a w1_slave file. The temperature file beside it cannot tell a bus fault from 0 °C.
func parseProbe(text string) (float64, error) {
	match := w1Slave.FindStringSubmatch(text)
	switch {
	case match == nil:
		return 0, bogusf("%.40q is not what a w1_slave file holds", text)
	case !strings.EqualFold(match[2], "YES"):
		return 0, bogusf("its data is garbled (bad CRC): check its wires")
	case strings.Trim(match[1], "0 ") == "":
		return 0, bogusf("its data is all zeros: check the pull-up resistor")
	}
	milli, _ := strconv.Atoi(match[3]) // the pattern has checked it
	celsius := float64(milli) / 1000
	return celsius, plausible(celsius)
}
