# The Roomba and its lidar on serial ports. Use it after real-robot.yml and roomba.yml.

services:
  robot-adapter:
    command: robot-adapter --driver roomba --driver-address /dev/ttyUSB0
    devices: ["${SPAZZINO_SERIAL_DEVICE:-/dev/ttyUSB0}:/dev/ttyUSB0"]
    group_add: ["${SPAZZINO_SERIAL_GROUP:-20}"]

  lidar-adapter:
    command: lidar-adapter --lidar /dev/ttyUSB1
    devices: ["${SPAZZINO_LIDAR_DEVICE:-/dev/ttyUSB1}:/dev/ttyUSB1"]
    group_add: ["${SPAZZINO_SERIAL_GROUP:-20}"]
