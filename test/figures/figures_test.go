// Package figures measures the whole program. It holds benchmarks only.
package figures

import (
	"fmt"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	mqtt "github.com/eclipse/paho.mqtt.golang"

	"github.com/spazzino/spazzino/internal/platform/secrets"
	topics "github.com/spazzino/spazzino/proto-topics"
	"github.com/spazzino/spazzino/test/harness"
)

func percentile(samples []time.Duration, p int) float64 {
	slices.Sort(samples)
	return samples[(len(samples)-1)*p/100].Seconds()
}

func peakMB(b *testing.B, pid int) float64 {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
	if err != nil {
		b.Skip("needs Linux's /proc")
	}
	kB, _ := strconv.Atoi(string(regexp.MustCompile(`VmHWM:\s+(\d+)`).FindSubmatch(status)[1]))
	return float64(kB) / 1000
}

// BenchmarkReady times a first start, which also makes the passwords and the databases.
func BenchmarkReady(b *testing.B) {
	harness.Binary(b)
	var samples []time.Duration
	for b.Loop() {
		began := time.Now()
		p := harness.Start(b, "up", "--listen", "127.0.0.1:0")
		p.Expect(`Spazzino is ready`)
		samples = append(samples, time.Since(began))
		p.Stop()
	}
	b.ReportMetric(percentile(samples, 50), "median-s")
	b.ReportMetric(percentile(samples, 100), "worst-s")
}

// BenchmarkMemory is the peak over a first and a second job in the built-in room.
func BenchmarkMemory(b *testing.B) {
	peak := 0.0
	for b.Loop() {
		s := harness.Up(b, "--speed", "200")
		for range 2 {
			s.Work(topics.StartClean{})
			s.Work(topics.GoHome{})
		}
		peak = max(peak, peakMB(b, s.PID()))
		s.Stop()
	}
	b.ReportMetric(peak, "peak-MB")
}

// probe is a client that hears only what is being timed.
type probe struct {
	client  mqtt.Client
	arrived chan time.Time
}

func newProbe(b *testing.B, s *harness.Suite, filter, part string) probe {
	password, _ := secrets.Read(s.Data, topics.Operator)
	p := probe{mqtt.NewClient(mqtt.NewClientOptions().AddBroker(s.Broker).SetUsername(topics.Operator).SetPassword(password)), make(chan time.Time, 64)}
	if token := p.client.Connect(); token.Wait() && token.Error() != nil {
		b.Fatal(token.Error())
	}
	b.Cleanup(func() { p.client.Disconnect(0) })
	if filter != "" {
		p.client.Subscribe(filter, 0, func(_ mqtt.Client, m mqtt.Message) {
			if strings.Contains(string(m.Payload()), part) {
				p.arrived <- time.Now()
			}
		}).Wait()
	}
	return p
}

// after returns how long a message takes to cause what the probe listens for.
func (p probe) after(sender probe, topic string) time.Duration {
	for len(p.arrived) > 0 {
		<-p.arrived
	}
	sent := time.Now()
	sender.client.Publish(topic, 0, false, "{}")
	return (<-p.arrived).Sub(sent)
}

// BenchmarkStop compares the time from publishing Stop until the halt is
// delivered on the robot's topic with one bare hop on the same broker. The two
// alternate, each after the same pause, while the robot is in mid-step.
func BenchmarkStop(b *testing.B) {
	const pause = 20 * time.Millisecond
	s := harness.Up(b, "--room", harness.File(b, "room.txt", "r\n1\n1\n"), "--step-time", "5s", "--strategy", "sweep")
	prefix := topics.Prefix(s.Robot)
	sender, bare, robot := newProbe(b, s, "", ""), newProbe(b, s, "bench/hop", ""), newProbe(b, s, prefix+topics.Drive{}.Topic(), `"move":"h"`)
	var hops, stops []time.Duration
	for b.Loop() {
		mark := s.Mark()
		s.Do(topics.StartClean{})
		harness.Next(s.Client, mark, "a step", func(d topics.Drive) bool { return d.Move == topics.MoveForward })
		time.Sleep(pause)
		hops = append(hops, bare.after(sender, "bench/hop"))
		time.Sleep(pause)
		stops = append(stops, robot.after(sender, prefix+topics.StopWork{}.Topic()))
		s.AwaitRest()
	}
	for _, p := range []int{50, 99} {
		b.ReportMetric(percentile(hops, p)*1000, fmt.Sprintf("hop-p%d-ms", p))
		b.ReportMetric(percentile(stops, p)*1000, fmt.Sprintf("stop-p%d-ms", p))
		b.ReportMetric(percentile(stops, p)/percentile(hops, p), fmt.Sprintf("hops-p%d", p))
	}
}

// BenchmarkRecovery times how long after the broker's return, from an outage
// long enough for the full back-off, every service is online and Start would be taken.
func BenchmarkRecovery(b *testing.B) {
	for _, broker := range harness.Brokers {
		b.Run(broker, func(b *testing.B) {
			c := harness.NewCluster(b, broker)
			var samples []time.Duration
			for b.Loop() {
				c.Broker.Kill()
				time.Sleep(4 * time.Second)
				mark, began := c.Mark(), time.Now()
				c.StartBroker()
				c.AwaitOnline(mark, harness.Services...)
				c.AwaitInformed()
				samples = append(samples, time.Since(began))
			}
			b.ReportMetric(percentile(samples, 100), "worst-s")
		})
	}
}
