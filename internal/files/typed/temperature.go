package typed

import (
	"fmt"
	"math"
	"regexp"
	"strings"
)

// Unit is a scale of temperature. The zero value is none, and converts as Celsius does.
type Unit byte

// The scales.
const (
	Celsius    Unit = 'C'
	Fahrenheit Unit = 'F'
	Kelvin     Unit = 'K'
)

var (
	degreeWord = regexp.MustCompile(`^(°|deg(rees?)?)? ?`)
	units      = map[string]Unit{
		"": 0, "c": Celsius, "celsius": Celsius, "f": Fahrenheit, "fahrenheit": Fahrenheit, "k": Kelvin, "kelvin": Kelvin,
	}
)

// ParseUnit reads a unit such as F, °C or degrees Celsius. A degree sign alone is the zero Unit.
func ParseUnit(text string) (unit Unit, ok bool) {
	unit, ok = units[degreeWord.ReplaceAllString(Plain(text), "")]
	return unit, ok
}

// ToCelsius converts degrees of u. It rounds a conversion to a thousandth.
func (u Unit) ToCelsius(degrees float64) float64 {
	switch u {
	case Fahrenheit:
		degrees = (degrees - 32) * 5 / 9
	case Kelvin:
		degrees -= 273.15
	default:
		return degrees
	}
	return math.Round(degrees*1000) / 1000
}

// Temperature reads a number, and the unit after it if there is one. A comma is always a decimal one.
func Temperature(text string) (degrees float64, unit Unit, err error) {
	plain := Plain(text)
	end := strings.LastIndexAny(plain, "0123456789.") + 1
	degrees, isNumber := decimal(plain[:end])
	unit, isUnit := ParseUnit(plain[end:])
	if !isNumber || !isUnit {
		return 0, 0, fmt.Errorf("%.40q is not a temperature such as 21.5, 28°C or 77F", text)
	}
	return degrees, unit, nil
}

// InCelsius reads a Temperature, which is in °C unless it names another unit.
func InCelsius(text string) (float64, error) {
	degrees, unit, err := Temperature(text)
	return unit.ToCelsius(degrees), err
}
