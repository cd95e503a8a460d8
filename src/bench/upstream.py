"""The soak, the delay to a subscriber, and the demo's start and memory. Usage: upstream.py soak|delay|demo"""

import json
import os
import re
import resource
import signal
import subprocess
import sys
import time
from datetime import datetime
from pathlib import Path

import numpy as np
import zmq
from fault_trials import await_all, hear, limit_files
from page_trials import get
from paho.mqtt import client as paho
from stations import ROOT, Broker, Process, Rig, epics_environment, seqs, wait_for

LAUNCHER = [str(ROOT / "host/ionlines")]
SOAK_FRAMES = 100_000
ROUND_FRAMES = 5000


def all_sinks(rig: Rig, broker: Broker) -> tuple[list[str], dict[int, int], dict[str, str]]:
    """Returns the settings, and the ports and environment for the manual's consumers."""
    ports = {5555: rig.port(), 5556: rig.port(), 5064: rig.port()}
    settings = [broker.setting, f"zmq.bind={ports[5555]}", f"zmq.replay-bind={ports[5556]}", "epics.prefix=RIG"]
    settings += [f"epics.bind={ports[5064]}", f"snapshot.directory={rig.folder / 'raw'}", "snapshot.max-size=20 MB"]
    ports[8080] = rig.port()
    return [*settings, "snapshot.every=10", f"web.bind={ports[8080]}"], ports, epics_environment(ports[5064])


def usage(station: Process) -> str:
    pid = station.popen.pid
    subprocess.run(["jcmd", str(pid), "GC.run"], check=True, capture_output=True)
    heap = subprocess.run(["jcmd", str(pid), "GC.heap_info"], check=True, capture_output=True, text=True).stdout
    live_kb = int(re.findall(r"(?i)tenured.*used (\d+)K", heap)[0])
    status = dict(line.split(":", 1) for line in Path(f"/proc/{pid}/status").read_text().splitlines())
    resident_mb = int(status["VmRSS"].split()[0]) / 1000
    handles = len(os.listdir(f"/proc/{pid}/fd"))
    return f"{live_kb / 1000:.1f} | {resident_mb:.0f} | {int(status['Threads'])} | {handles}"


def soak(rig: Rig) -> None:
    """In every round the broker restarts, the disk fills, and the ZeroMQ and EPICS clients freeze and are killed."""
    broker = Broker(rig)
    subscriber = broker.subscribe("ionlines/+/lines")
    settings, ports, environment = all_sinks(rig, broker)
    station = rig.station(*settings, "simulation.paced=false", "journal.max-size=20 MB")
    start_s = time.monotonic()
    print("| Lists | Live heap, MB | Resident, MB | Threads | File handles |\n|---|---|---|---|---|")

    def advance(lists: int) -> None:
        goal = len(station.out) + lists
        wait_for("more lists", lambda: len(station.out) >= goal)

    while len(station.out) < SOAK_FRAMES:
        clients = [rig.example("zmq_lists.py", ports), rig.example("epics_lists.py", {}, environment)]
        wait_for("the clients", lambda: all(client.out for client in clients))
        for client in clients:
            client.popen.send_signal(signal.SIGSTOP)
        broker.stop()
        advance(ROUND_FRAMES // 2)
        broker.start()
        limit_files(station, 100)
        time.sleep(0.7)
        limit_files(station, resource.RLIM_INFINITY)
        advance(ROUND_FRAMES // 2)
        for client in clients:
            client.kill()
        latest = station.out[-1]
        wait_for("the backlog", lambda: latest in subscriber.out[-SOAK_FRAMES // 5 :])
        print(f"| {len(station.out)} | {usage(station)} |", flush=True)
    station.stop()
    assert rig.station(broker.setting, "run.frames=1").finish() == 0
    printed = station.out + rig.processes[-1].out
    assert seqs(printed) == list(range(len(printed)))
    repeats = await_all(subscriber, printed)
    print(f"{len(printed)} lists in {time.monotonic() - start_s:.0f} s; MQTT brought all, {repeats} twice")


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
        {"soak": soak, "delay": delay, "demo": demo}[sys.argv[1]](the_rig)
