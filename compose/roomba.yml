# A Roomba with a lidar. Use it together with real-robot.yml, and name driver-address and lidar in spazzino.yaml.

services:
  robot-adapter:
    command: robot-adapter --driver roomba

  lidar-adapter:
    deploy: {replicas: 1}
    extra_hosts: ["host.docker.internal:host-gateway"]

  localizer:
    deploy: {replicas: 1}

  navigator:
    deploy: {replicas: 1}

  onecellforward:
    deploy: {replicas: 0}

  sonar-bridge:
    deploy: {replicas: 0}
