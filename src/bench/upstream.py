"""The delay to a subscriber, and the demo's start and memory. Usage: upstream.py delay|demo"""

import json
import re
import sys
import time
from datetime import datetime
from pathlib import Path

import numpy as np
import zmq
from fault_trials import hear
from page_trials import get
from paho.mqtt import client as paho
from stations import ROOT, Broker, Rig, epics_environment, wait_for

LAUNCHER = [str(ROOT / "host/ionlines")]


def all_sinks(rig: Rig, broker: Broker) -> tuple[list[str], dict[int, int], dict[str, str]]:
    """Returns the settings, and the ports and environment for the manual's consumers."""
    ports = {5555: rig.port(), 5556: rig.port(), 5064: rig.port()}
    settings = [broker.setting, f"zmq.bind={ports[5555]}", f"zmq.replay-bind={ports[5556]}", "epics.prefix=RIG"]
    settings += [f"epics.bind={ports[5064]}", f"snapshot.directory={rig.folder / 'raw'}", "snapshot.max-size=20 MB"]
    ports[8080] = rig.port()
    return [*settings, "snapshot.every=10", f"web.bind={ports[8080]}"], ports, epics_environment(ports[5064])


def delay(rig: Rig) -> None:
    """The demo's ring in frames of 49 ms, in real time, with all sinks on."""
    broker = Broker(rig)
    settings, _, environment = all_sinks(rig, broker)
    bind, socket = hear(rig)
    socket.subscribe("ionlines/demo/lines")
    arrivals: dict[str, list[tuple[float, bytes]]] = {"ZeroMQ": [], "MQTT": []}
    client = paho.Client()
    client.on_message = lambda _, __, message: arrivals["MQTT"].append((time.time(), message.payload))
    client.connect("127.0.0.1", broker.port)
    client.subscribe("ionlines/demo/lines", 1)
    client.loop_start()
    settings = [s for s in settings if not s.startswith("zmq.bind")] + [bind, f"journal.directory={rig.folder / 'j'}"]
    overrides = [f"--set={setting}" for setting in [*settings, "spectrum.averages=30", "run.frames=0"]]
    station = rig.start([*LAUNCHER, "run", str(ROOT / "device-config/demo.properties"), "--format=none", *overrides])
    rig.example("epics_lists.py", {}, environment)
    while len(arrivals["ZeroMQ"]) < 1200:
        body = socket.recv_multipart()[1]
        arrivals["ZeroMQ"].append((time.time(), body))
    station.stop()
    for name, heard in arrivals.items():
        lists = [(at_s, json.loads(body)) for at_s, body in heard[200:]]
        late_ms = [
            1000 * (at_s - datetime.fromisoformat(found["time"][:26] + "+00:00").timestamp() - found["duration_s"])
            for at_s, found in lists
        ]
        print(name, "median, 99th percentile, most, in ms:", np.percentile(late_ms, [50, 99, 100]).round(1))
    zmq.Context.instance().destroy()


def demo(rig: Rig) -> None:
    """A minute of the demo with every sink on and in use, and an open status page."""
    broker = Broker(rig)
    settings, ports, environment = all_sinks(rig, broker)
    overrides = [f"--set={setting}" for setting in [*settings, f"journal.directory={rig.folder / 'j'}", "run.frames=0"]]
    start_s = time.monotonic()
    station = rig.start([*LAUNCHER, "run", str(ROOT / "device-config/demo.properties"), "--format=jsonl", *overrides])
    wait_for("a list", lambda: station.out)
    first_s = time.monotonic() - start_s
    rig.example("zmq_lists.py", ports)
    rig.example("epics_lists.py", {}, environment)
    while len(station.out) < 240:
        for route in ("health", "page/view", "api/lines", "page/waterfall", "page/history?track=1", "metrics"):
            assert get(ports[8080], f"/{route}")[0] == 200
        time.sleep(0.5)
    peak_kb = int(re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{station.popen.pid}/status").read_text())[0])
    station.stop()
    flagged = sum(json.loads(line)["flags"] != ["simulated"] for line in station.out)
    print(f"first list after {first_s:.2f} s; at most {peak_kb * 1.024e-3:.0f} MB resident; {flagged} lists flagged")


if __name__ == "__main__":
    with Rig(LAUNCHER) as the_rig:
        {"delay": delay, "demo": demo}[sys.argv[1]](the_rig)
