package temperature

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"net"
	"net/http"
	"net/url"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/spazzino/spazzino/internal/files/typed"
)

const (
	// OpenMeteoURL is the public service.
	OpenMeteoURL = "https://api.open-meteo.com/v1/forecast"
	// OpenMeteoCredit is what its licence asks to be shown.
	OpenMeteoCredit = "Weather data by Open-Meteo.com (CC BY 4.0)"

	maxWeatherBytes = 64 << 10
)

var weatherClient = &http.Client{
	Timeout:       15 * time.Second,
	Transport:     &http.Transport{DisableKeepAlives: true}, // and no proxy
	CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
}

// placePattern matches two numbers of degrees, each with a decimal point or comma and perhaps a point of the compass.
var placePattern = regexp.MustCompile(`^([-+]?[\d.]+(?:,\d+)?) ?°? ?([ns]?)(?: ?[,;] ?| )([-+]?[\d.]+(?:,\d+)?) ?°? ?([ew]?)$`)

func parsePlace(text string) (latitude, longitude float64, err error) {
	degrees := func(number, compass string) float64 {
		n, err := strconv.ParseFloat(strings.Replace(number, ",", ".", 1), 64)
		switch {
		case err != nil:
			return math.NaN()
		case compass == "s" || compass == "w":
			return -math.Abs(n)
		}
		return n
	}
	plain := typed.Plain(text)
	// In 44,49,11 nothing tells which comma is the decimal one.
	if parts := placePattern.FindStringSubmatch(plain); parts != nil && (strings.Count(plain, ",") != 2 || strings.ContainsAny(plain, "; ")) {
		latitude, longitude = degrees(parts[1], parts[2]), degrees(parts[3], parts[4])
		if math.Abs(latitude) <= 90 && math.Abs(longitude) <= 180 {
			return latitude, longitude, nil
		}
	}
	return 0, 0, fmt.Errorf("%.60q is not a latitude and a longitude in degrees, such as 44.49,11.34", text)
}

// OpenMeteo returns a thermometer for the outdoor air at a place written LATITUDE,LONGITUDE.
// An empty server and a zero maxAge are the defaults.
func OpenMeteo(place, server string, maxAge time.Duration) (*Polled, error) {
	latitude, longitude, err := parsePlace(place)
	if err != nil {
		return nil, err
	}
	address, err := url.Parse(cmp.Or(server, OpenMeteoURL))
	if err != nil || address.Host == "" || address.Scheme != "https" && address.Scheme != "http" {
		// It may hold an API key, so it is not repeated.
		return nil, errors.New("the address of Open-Meteo is not a URL such as " + OpenMeteoURL)
	}
	query := address.Query()
	query.Set("latitude", strconv.FormatFloat(latitude, 'f', -1, 64))
	query.Set("longitude", strconv.FormatFloat(longitude, 'f', -1, 64))
	query.Set("current", "temperature_2m")
	query.Set("temperature_unit", "celsius")
	query.Set("timeformat", "unixtime")
	address.RawQuery = query.Encode()
	return &Polled{
		publisher: publisher{source: "Open-Meteo", credit: OpenMeteoCredit, maxAge: cmp.Or(maxAge, time.Hour)}, every: 10 * time.Minute, retry: 10 * time.Second,
		read: func(ctx context.Context, now time.Time) (reading, error) {
			return askWeather(ctx, address.String(), now)
		},
	}, nil
}

func askWeather(ctx context.Context, address string, now time.Time) (reading, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address, nil)
	if err != nil {
		return reading{}, errors.Unwrap(err) // without the URL
	}
	request.Header.Set("User-Agent", "spazzino")
	response, err := weatherClient.Do(request)
	if err != nil {
		if failure, ok := errors.AsType[*net.OpError](err); ok {
			err = failure // its cause is without the local port, which differs every time
		}
		return reading{}, fmt.Errorf("it cannot be reached: %w", errors.Unwrap(err))
	}
	defer response.Body.Close()
	var answer struct {
		Reason  string
		Current *struct {
			Time    int64
			Celsius *float64 `json:"temperature_2m"`
		}
	}
	err = json.NewDecoder(io.LimitReader(response.Body, maxWeatherBytes)).Decode(&answer)
	switch {
	case response.StatusCode != http.StatusOK:
		return reading{}, fmt.Errorf("it answers with status %d: %.100s", response.StatusCode, cmp.Or(answer.Reason, http.StatusText(response.StatusCode)))
	case err != nil || answer.Current == nil:
		return reading{}, errors.New("its answer is not the current weather")
	case answer.Current.Celsius == nil:
		return reading{}, bogusf("it has no temperature for this place")
	}
	return reading{*answer.Current.Celsius, now.Sub(time.Unix(answer.Current.Time, 0))}, nil
}
