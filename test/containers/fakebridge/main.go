// Fakebridge is a fake Hue bridge for a container of the tests.
package main

import (
	"log"
	"net"

	"github.com/spazzino/spazzino/internal/home/lamp/hue/huetest"
)

func main() {
	listener, err := net.Listen("tcp", ":443")
	if err != nil {
		log.Fatal(err)
	}
	log.Fatal(huetest.New().Serve(listener))
}
