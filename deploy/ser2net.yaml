%YAML 1.1
---
# /etc/ser2net.yaml for a Linux bridge that rides on a Roomba. Install
# ser2net-sysctl.conf with it: that is the timer which notices a lost link.
#
# Anybody who can reach these ports can drive the robot.

default:
  name: mdns
  value: false

connection: &roomba
  accepter: tcp(nodelay),6638
  connector: serialdev,/dev/ttyUSB0,115200n81,local
  options:
    kickolduser: true
    chardelay: false
    # Written when the link ends: Start five times, in case a command was cut
    # off; Safe, which ends the robot's own programs; and Start, so that it charges.
    # For an mBot, under either firmware: '\xff\x55\x02\x01\x04'
    closestr: '\x80\x80\x80\x80\x80\x83\x83\x83\x83\x80'

connection: &lidar
  accepter: tcp(nodelay),6639
  connector: serialdev,/dev/ttyUSB1,230400n81,local
  options:
    kickolduser: true
    dev-to-net-bufsize: 4096
