// Own-base is all the firmware that a base of your own needs: it passes wheel
// speeds from the broker to the motors, stops them when the orders stop, and
// reports that it is there. It has no encoders and no bumper.
//
// Its motor board is the simulated mBot's. Put your own in setMotors.
package main

import (
	"encoding/binary"
	"encoding/json"
	"flag"
	"io"
	"log"
	"math"
	"net"
	"time"

	mqtt "github.com/eclipse/paho.mqtt.golang"
)

const prefix = "spazzino/robot1/"

// wheels are in metres a second.
type wheels struct{ Left, Right float64 }

func main() {
	broker := flag.String("broker", "tcp://127.0.0.1:1883", "the broker's URL")
	username, password := flag.String("u", "", "the account"), flag.String("P", "", "its password")
	address := flag.String("motors", "127.0.0.1:8101", "the motor board")
	flag.Parse()
	board, err := net.Dial("tcp", *address)
	if err != nil {
		log.Fatal(err)
	}
	go io.Copy(io.Discard, board) //nolint:errcheck // its answers say nothing

	orders := make(chan wheels)
	take := func(_ mqtt.Client, m mqtt.Message) {
		var order wheels
		if !m.Retained() && json.Unmarshal(m.Payload(), &order) == nil {
			orders <- order
		}
	}
	client := mqtt.NewClient(mqtt.NewClientOptions().AddBroker(*broker).SetUsername(*username).SetPassword(*password).
		SetOnConnectHandler(func(c mqtt.Client) { c.Subscribe(prefix+"ctrlEvent/base/wheels", 0, take) }))
	if connecting := client.Connect(); connecting.Wait() && connecting.Error() != nil {
		log.Fatal(connecting.Error())
	}

	watchdog, report := time.NewTimer(0), time.Tick(250*time.Millisecond)
	for err == nil {
		select {
		case order := <-orders:
			watchdog.Reset(300 * time.Millisecond)
			err = setMotors(board, order)
		case <-watchdog.C:
			err = setMotors(board, wheels{})
		case <-report:
			go client.Publish(prefix+"sensorEvent/base", 0, false, "{}") // aside, so that it cannot hold up the watchdog
		}
	}
	log.Fatal(err)
}

// setMotors is rough. The lidar makes up for motors that are 10 % off.
func setMotors(board io.Writer, speed wheels) error {
	command := []byte{0xff, 0x55, 7, 0, 2, 5}
	for _, v := range []float64{-speed.Left, speed.Right} {
		var pwm int16
		if math.Abs(v) > 0.005 {
			pwm = int16(math.Copysign(min(50+500*math.Abs(v), 255), v))
		}
		command = binary.LittleEndian.AppendUint16(command, uint16(pwm))
	}
	_, err := board.Write(command)
	return err
}
