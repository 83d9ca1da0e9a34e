package hue

import (
	"context"
	"io"
	"log"
	"net"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/hashicorp/mdns"
)

const (
	mdnsService = "_hue._tcp"
	searchTime  = 3 * time.Second
	maxEntries  = 256
)

// Discover returns the addresses of the bridges that answer to mDNS.
func Discover(ctx context.Context) ([]string, error) { return discover(ctx, mdns.QueryContext) }

func discover(ctx context.Context, query func(context.Context, *mdns.QueryParam) error) ([]string, error) {
	entries := make(chan *mdns.ServiceEntry, maxEntries)
	err := query(ctx, &mdns.QueryParam{
		Service: mdnsService, Timeout: searchTime, Entries: entries, Logger: log.New(io.Discard, "", 0),
		DisableIPv6: true, // on a machine with no IPv6 route, the whole query would fail
	})
	close(entries)
	var found []string
	for entry := range entries {
		// The library passes on whatever else is announced meanwhile.
		if entry.AddrV4 != nil && strings.Contains(entry.Name, "."+mdnsService+".") {
			port := entry.Port
			if port == 80 { // plain HTTP is never used
				port = 443
			}
			found = append(found, net.JoinHostPort(entry.AddrV4.String(), strconv.Itoa(port)))
		}
	}
	slices.Sort(found)
	return slices.Compact(found), err
}
