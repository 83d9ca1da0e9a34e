# UNTRIED: this has been neither compiled nor flashed.
#
# An ESP32 as the bridge to a Roomba, on port 6638, and to its lidar, on 6639.
# It stops the robot when Spazzino has written nothing for half a second while a
# motor may run. Anybody who can reach these ports can drive the robot.

esphome:
  name: roomba
  on_boot:
    - script.execute: stop_robot

esp32:
  board: esp32dev

wifi:
  ssid: !secret wifi_ssid
  password: !secret wifi_password
  power_save_mode: none

external_components:
  - source: github://oxan/esphome-stream-server

globals:
  - {id: written_at, type: uint32_t, initial_value: "0"}
  - {id: may_move, type: bool, initial_value: "false"}

uart:
  - id: robot
    tx_pin: GPIO17
    rx_pin: GPIO16 # through a divider: the robot sends 5 V
    baud_rate: 115200
    rx_buffer_size: 1024
    debug: # the one way to see what the stream server writes
      direction: TX
      after: {timeout: 10ms}
      sequence:
        # Only a robot at rest is left with Start (128) as its last byte.
        - lambda: |-
            id(written_at) = millis();
            id(may_move) = !bytes.empty() && bytes.back() != 128;
  - id: lidar
    rx_pin: GPIO4
    baud_rate: 230400
    rx_buffer_size: 4096

stream_server:
  - {uart_id: robot, port: 6638, buffer_size: 1024}
  - {uart_id: lidar, port: 6639, buffer_size: 4096}

script:
  - id: stop_robot
    then:
      - uart.write: {id: robot, data: [128, 128, 128, 128, 128]}
      - delay: 25ms
      - uart.write: {id: robot, data: [131]}
      - delay: 25ms
      - uart.write: {id: robot, data: [145, 0, 0, 0, 0, 138, 0, 128]}

interval:
  - interval: 50ms
    then:
      - if:
          condition:
            lambda: return id(may_move) && millis() - id(written_at) > 500;
          then:
            - lambda: id(may_move) = false;
            - script.execute: stop_robot
