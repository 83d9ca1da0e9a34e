package browser

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"testing"
	"time"

	"github.com/spazzino/spazzino/test/harness"
)

func TestOpenMeteoIsCreditedBesideItsReading(t *testing.T) {
	t.Parallel()
	weather := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		fmt.Fprintf(w, `{"current":{"time":%d,"temperature_2m":18.5}}`, time.Now().Unix())
	}))
	defer weather.Close()
	p := enter(t, harness.Up(t, "--open-meteo", "44.49,11.34", "--open-meteo-url", weather.URL).Console(), desktop)
	p.see(".tiles", "18.5 °C")
	p.see(`.credit a[href="https://open-meteo.com/"]`, "Weather data by Open-Meteo.com")
	p.check("credit")
}
