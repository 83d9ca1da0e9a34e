module example.com/course

go 1.26.0

require github.com/spazzino/spazzino v0.0.0

require (
	github.com/eclipse/paho.mqtt.golang v1.5.2 // indirect
	github.com/gofrs/flock v0.13.2 // indirect
	github.com/gorilla/websocket v1.5.3 // indirect
	github.com/mattn/go-colorable v0.1.14 // indirect
	github.com/mattn/go-isatty v0.0.24 // indirect
	github.com/rs/zerolog v1.35.1 // indirect
	golang.org/x/net v0.63.0 // indirect
	golang.org/x/sync v0.25.0 // indirect
	golang.org/x/sys v0.50.0 // indirect
	golang.org/x/text v0.44.0 // indirect
	golang.org/x/time v0.16.0 // indirect
)

// In a copy of this folder, point this at your checkout.
replace github.com/spazzino/spazzino => ../..
