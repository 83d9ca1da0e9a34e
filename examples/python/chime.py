#!/usr/bin/env python3
"""Gives Golog routines the action ring(Times) and the sensor rang. It needs paho-mqtt."""

import json
import os
from pathlib import Path
from typing import Any
from urllib.parse import urlparse

import paho.mqtt.client as mqtt

NAME = "chime"
PREFIX = f"spazzino/{os.environ.get('SPAZZINO_ROBOT', 'robot1')}/"


def offer(client: mqtt.Client, rang: bool) -> None:
    """Declares the action, and the sensor with its value."""
    client.publish(f"{PREFIX}offer/{NAME}", json.dumps({"actions": ["ring/1"], "sensors": {"rang": rang}}), retain=True)


def on_connect(client: mqtt.Client, _data: Any, _flags: Any, refusal: int) -> None:
    if refusal:
        raise SystemExit(mqtt.connack_string(refusal))
    client.subscribe(f"{PREFIX}dispatch/{NAME}/perform")
    offer(client, rang=False)
    client.publish(f"{PREFIX}presence/{NAME}", '{"online":true}', retain=True)


def on_message(client: mqtt.Client, _data: Any, message: mqtt.MQTTMessage) -> None:
    order = json.loads(message.payload)
    times = order["args"][0]
    reply = {"ref": order["ref"], "ok": times in range(1, 13)}
    if reply["ok"]:
        print("ding " * times, flush=True)
        offer(client, rang=True)  # before the reply, so that the next step senses it
    else:
        reply["error"] = "It rings 1 to 12 times."
    client.publish(f"{PREFIX}reply/{order['from']}", json.dumps(reply))


def main() -> None:
    broker = urlparse(os.environ.get("SPAZZINO_BROKER", "tcp://127.0.0.1:1883"))
    data = Path(os.environ.get("SPAZZINO_DATA", Path.home() / ".local/share/spazzino"))
    client = mqtt.Client()
    client.username_pw_set(NAME, (data / "secrets" / NAME / "password").read_text().strip())
    client.will_set(f"{PREFIX}presence/{NAME}", '{"online":false}', retain=True)
    client.on_connect, client.on_message = on_connect, on_message
    client.connect(broker.hostname, broker.port, keepalive=4)
    client.loop_forever()


if __name__ == "__main__":
    main()
