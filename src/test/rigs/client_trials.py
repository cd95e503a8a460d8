"""Real clients against a station. Usage: client_trials.py TRIAL -- COMMAND..."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
import time
from datetime import datetime
from pathlib import Path
from typing import Any

import zmq
from stations import Broker, Process, Rig, epics_environment, seqs, wait_for

# It asks for so much that its connection is full soon after it stops reading.
GREEDY_MONITOR = """
import epics
def check(value, **rest):
    print(value[value != 0].tolist())
pvs = [epics.ca.create_channel("RIG:FREQUENCY", connect=True)] * 8
kept = [epics.ca.create_subscription(pv, callback=check, count=2000) for pv in pvs]
while True:
    epics.poll(0.1)
"""

ARCHIVER = """
import epics
def keep(timestamp, severity, **rest):
    print(timestamp, severity)
pv = epics.PV("RIG:SEQ", callback=keep, auto_monitor=epics.dbr.DBE_LOG | epics.dbr.DBE_ALARM)
while True:
    epics.poll(0.1)
"""


def bound_addresses(station: Process) -> set[str]:
    """Returns where the process listens for TCP or UDP, in the kernel's hexadecimal."""
    pid = station.popen.pid
    own = {os.readlink(link) for link in Path(f"/proc/{pid}/fd").iterdir()}
    tables = [Path(f"/proc/{pid}/net/{name}") for name in ("tcp", "tcp6", "udp", "udp6")]
    rows = [line.split() for table in tables if table.exists() for line in table.read_text().splitlines()[1:]]
    return {row[1].split(":")[0][-8:] for row in rows if f"socket:[{row[9]}]" in own and row[3] in ("0A", "07")}


def zeromq(rig: Rig) -> None:
    port, replay_port = rig.port(), rig.port()
    context = zmq.Context()
    context.setsockopt(zmq.RCVTIMEO, 60_000)
    context.setsockopt(zmq.LINGER, 0)
    first = rig.station("simulation.paced=false", "run.frames=1200")
    assert first.finish() == 0
    station = rig.station(f"zmq.bind={port}", f"zmq.replay-bind={replay_port}", "station.name=a/b +#ü")
    wait_for("a list", lambda: station.out)
    assert bound_addresses(station) == {"0100007F"}

    subscriber = context.socket(zmq.SUB)
    subscriber.subscribe("")
    subscriber.connect(f"tcp://127.0.0.1:{port}")
    heard: dict[str, list[str]] = {"lines": [], "status": []}
    while len(heard["lines"]) < 20 or not heard["status"]:
        topic, body = subscriber.recv_multipart()
        heard[topic.decode().removeprefix("ionlines/a%2Fb%20%2B%23%C3%BC/")].append(body.decode())
    status = json.loads(heard["status"][0])
    assert (status["station"], status["state"], status["dropped_lists"]) == ("a/b +#ü", "running", 0), status

    asker = context.socket(zmq.REQ)
    asker.connect(f"tcp://127.0.0.1:{replay_port}")

    def ask(request: bytes) -> tuple[dict[str, Any], list[str]]:
        asker.send(request)
        summary, *lists = asker.recv_multipart()
        return json.loads(summary), [part.decode() for part in lists]

    assert "error" in ask(b"\xff everything")[0]
    summary = {"oldest_seq": 0, "run": status["run"], "run_from": 1200}
    assert ask(b"40 49") == (summary | {"count": 10}, first.out[40:50])
    assert ask(b"0") == (summary | {"count": 1000, "more_from": 1000}, first.out[:1000])
    assert ask(b"999999999")[1] == []

    example = rig.example("zmq_lists.py", {5555: port, 5556: replay_port})
    wait_for("the example", lambda: len(example.out) > 1250)
    assert [int(line.split()[0]) for line in example.out[:1250]] == list(range(1250))
    rival = rig.station(f"zmq.bind={port}", journal="other")
    assert rival.finish() == 2 and re.search("zmq.bind: cannot listen.*already in use", rival.log()), rival.log()
    rival = rig.station()
    assert rival.finish() == 2 and "another station" in rival.log(), rival.log()
    station.stop()
    start = seqs(heard["lines"])[0] - 1200
    assert heard["lines"] == station.out[start : start + len(heard["lines"])]
    assert rig.export() == first.out + station.out


def mqtt(rig: Rig) -> None:
    broker = Broker(rig)
    subscriber = broker.subscribe("ionlines/+/lines")
    example = rig.example("mqtt_lists.py", {1883: broker.port})
    station = rig.station(broker.setting)
    wait_for("the status", lambda: broker.retained("ionlines/rig/status").get("state") == "running")
    wait_for("the example", lambda: example.out)
    station.stop()
    wait_for("the lists", lambda: len(subscriber.out) >= len(station.out))
    assert subscriber.out == station.out
    assert broker.retained("ionlines/rig/status")["state"] == "stopped"
    name, seq, count = example.out[0].split()
    assert (name, int(count)) == ("rig", len(json.loads(station.out[int(seq)])["lines"]))

    again = rig.station(broker.setting)
    wait_for("the status", lambda: broker.retained("ionlines/rig/status").get("state") == "running")
    again.kill()
    wait_for("the will", lambda: broker.retained("ionlines/rig/status").get("state") == "offline")
    assert seqs(subscriber.out)[len(station.out)] == len(station.out), "confirmed lists were sent again"


def restored(rig: Rig) -> None:
    """The manual's consumers meet a replay that is never answered, and then a journal from a backup."""
    broker = Broker(rig)
    ports = {5555: rig.port(), 5556: rig.port(), 1883: broker.port}
    settings = [broker.setting, f"zmq.bind={ports[5555]}"]
    assert rig.station("run.frames=5").finish() == 0
    shutil.copytree(rig.folder / "journal", rig.folder / "backup")
    by_zeromq, by_mqtt = rig.example("zmq_lists.py", ports), rig.example("mqtt_lists.py", ports)

    with zmq.Context.instance().socket(zmq.REP) as mute:
        mute.linger = 0
        mute.bind(f"tcp://127.0.0.1:{ports[5556]}")
        station = rig.station(*settings, "spectrum.averages=200")
        wait_for("the request", lambda: mute.poll(10))
        station.kill()
    settings.append(f"zmq.replay-bind={ports[5556]}")
    first = rig.station(*settings)
    wait_for("both consumers", lambda: len(by_zeromq.out) > 100 and len(by_mqtt.out) > 100)
    first.stop()

    second = rig.station(*settings, journal="backup")
    wait_for("a list", lambda: len(second.out) > 50)
    run = json.loads(second.out[0])["run"]
    assert run != json.loads(first.out[0])["run"] and seqs(second.out)[0] == 5
    wait_for("ZeroMQ", lambda: sum(run in line for line in by_zeromq.out) > 50)
    assert [int(line.split()[0]) for line in by_zeromq.out if run in line][:50] == list(range(5, 55))
    wait_for("MQTT", lambda: [line.split()[1] for line in by_mqtt.out].count("90") == 2)


def tls(rig: Rig) -> None:
    key, certificate, users, password = (rig.folder / name for name in ("key", "certificate", "users", "password"))
    make = "openssl req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=broker -addext subjectAltName=IP:127.0.0.1"
    subprocess.run([*make.split(), "-keyout", key, "-out", certificate], check=True, capture_output=True)
    subprocess.run(["mosquitto_passwd", "-b", "-c", users, "rig", "open sesame"], check=True)
    port = rig.port()
    secure = [f"certfile {certificate}", f"keyfile {key}", f"password_file {users}"]
    broker = Broker(rig, f"listener {port} 127.0.0.1", *secure, f"listener {port} 127.0.0.2", *secure)
    subscriber = broker.subscribe("ionlines/+/lines")

    def run(host: str, secret: bytes, *more: str) -> str:
        password.write_bytes(secret)
        login = ["mqtt.user=rig", f"mqtt.password-file={password}"]
        station = rig.station(f"mqtt.url=mqtts://{host}:{port}", "run.frames=5", *login, *more)
        assert station.finish() == 0 and "sesame" not in station.log(), station.log()
        return station.log()

    trust = f"mqtt.ca-file={certificate}"
    assert "subject alternative names" in run("127.0.0.2", b"open sesame", trust)
    assert "certification path" in run("127.0.0.1", b"open sesame")
    assert "Not authorized" in run("127.0.0.1", b"shut sesame", trust)
    assert subscriber.out == []
    run("127.0.0.1", b"\xef\xbb\xbfopen sesame\r\n", trust)
    wait_for("the lists", lambda: len(subscriber.out) >= 20)
    assert subscriber.out == rig.export()
    assert not any(b"sesame" in file.read_bytes() for file in (rig.folder / "journal").iterdir())


def epics(rig: Rig) -> None:
    port = rig.port()
    # Staleness is noticed by the heartbeat, once a second, so a list must stay stale for longer: 1.2 s of every 1.3 s.
    keys = ["epics.prefix=RIG", f"epics.bind={port}", "epics.max-lines=8", "epics.power-unit=V^2"]
    station = rig.station(*keys, "spectrum.averages=520", "station.stale-after=0.1", "simulation.offset=0.01")
    wait_for("a list", lambda: station.out)
    assert bound_addresses(station) == {"0100007F"}
    os.environ.update(epics_environment(port))
    import epics as ca

    fields = {"FREQUENCY": "frequency_hz", "FREQUENCY_SIGMA": "frequency_sigma_hz", "FWHM": "fwhm_hz", "POWER": "power"}
    others = ["PEAK", "LINE_FLAGS", "COUNT", "RUN", "SEQ", "HEARTBEAT"]
    events: dict[str, list[dict[str, Any]]] = {name: [] for name in [*fields, *others]}
    pvs = {name: ca.PV(f"RIG:{name}", callback=lambda n=name, **e: events[n].append(e)) for name in events}
    example = rig.example("epics_lists.py", {}, epics_environment(port))

    def all_heard() -> bool:
        # pyepics subscribes in a callback, where the request can stay in its send buffer until the next poll.
        ca.poll()
        return all(len(heard) > 3 for heard in events.values())

    wait_for("events", all_heard)
    wait_for("the example", lambda: example.out)

    event = [event for event in events["SEQ"] if event["severity"] == 1][-1]
    wait_for("that list", lambda: len(station.out) > event["value"] + 1)
    listed = json.loads(station.out[int(event["value"])])
    assert listed["flags"] == ["simulated"] and len(listed["lines"]) >= 2, listed
    assert abs(event["timestamp"] - datetime.fromisoformat(listed["time"][:26] + "+00:00").timestamp()) < 1e-5
    same = {n: [e["value"] for e in heard if e["timestamp"] == event["timestamp"]] for n, heard in events.items()}
    assert same["COUNT"][0] == len(listed["lines"]) and same["RUN"][0] == int(listed["run"], 16)
    bits = {"misfit": 1, "blend": 2, "spur": 4, "speckle": 8, "sideband": 16}
    flags = [sum(bits[flag] for flag in line.get("flags", [])) for line in listed["lines"]]
    assert list(same["LINE_FLAGS"][0][: len(flags)]) == flags and 4 in flags, (same["LINE_FLAGS"], flags)
    for name, field in fields.items():
        expected = [line.get(field, 0) for line in listed["lines"]] + [0] * 8
        tolerance = 1e-7 if name == "FREQUENCY" else 0.02
        assert len(same[name][0]) == 8 and all(abs(a - b) <= tolerance * b for a, b in zip(same[name][0], expected))
    assert (pvs["FREQUENCY"].units, pvs["POWER"].units, pvs["SEQ"].write_access) == ("Hz", "V^2", False)
    assert events["HEARTBEAT"][-1]["value"] > events["HEARTBEAT"][0]["value"]
    assert ca.caget("RIG:LOST_SAMPLES.VAL") == 0 and ca.caget("RIG:DROPPED_LISTS") == 0
    wait_for("INVALID", lambda: any(e["severity"] == 3 and e["status"] == 10 for e in events["FREQUENCY"]))

    # A client that stops reading must not hold up the others.
    example.popen.send_signal(signal.SIGSTOP)
    seen = len(events["SEQ"])
    wait_for("more events", lambda: len(events["SEQ"]) > seen + 1)
    station.stop()


def epics_archived(rig: Rig) -> None:
    """An archiver asks for its own kinds of events, and keeps only those whose time has risen."""
    port = rig.port()
    keys = ["epics.prefix=RIG", f"epics.bind={port}", "spectrum.averages=520", "station.stale-after=0.1"]
    station = rig.station(*keys)
    wait_for("a list", lambda: station.out)
    archiver = rig.start([sys.executable, "-u", "-c", ARCHIVER], env=epics_environment(port))
    wait_for("events", lambda: len(archiver.out) >= 6)
    station.stop()
    times_s, severities = zip(*[map(float, line.split()) for line in archiver.out[:6]])
    assert set(severities) == {1, 3} and all(a < b for a, b in zip(times_s, times_s[1:])), archiver.out


def epics_rivals(rig: Rig) -> None:
    port = rig.port()
    first = rig.station("epics.prefix=FIRST", f"epics.bind={port}")
    wait_for("a list", lambda: first.out)
    second = rig.station("epics.prefix=SECOND", f"epics.bind={port}", journal="other")
    wait_for("a list", lambda: second.out)
    moved = re.search(r"another server has port .* is at (\S+)", second.log())
    assert moved, second.log()
    os.environ.update(epics_environment(port))
    os.environ["EPICS_CA_ADDR_LIST"] += " " + moved[1]
    import epics as ca

    assert ca.caget("FIRST:SEQ", timeout=30) > 0 and ca.caget("SECOND:SEQ", timeout=30) > 0


def corrupt_values(monitor: Process, lists: list[str]) -> list[str]:
    """Returns what the greedy monitor has shown that is none of these lists."""
    true_hz = [[line["frequency_hz"] for line in json.loads(text)["lines"]] for text in lists]

    def real(seen: list[float]) -> bool:
        # A list's JSON is rounded by the frequency's error.
        return any(len(hz) == len(seen) and all(abs(a - b) < 10 for a, b in zip(hz, seen)) for hz in true_hz)

    return [text for text in set(monitor.out) if text != "[]" and ("n" in text or not real(json.loads(text)))]


def epics_suspended(rig: Rig) -> None:
    """A monitor sleeps until the sockets' buffers are full, and longer than the server's library will wait."""
    port = rig.port()
    station = rig.station("epics.prefix=RIG", f"epics.bind={port}", "epics.max-lines=2000")
    wait_for("a list", lambda: station.out)
    monitor = rig.start([sys.executable, "-u", "-c", GREEDY_MONITOR], env=epics_environment(port))
    wait_for("values", lambda: len(monitor.out) > 50)
    monitor.popen.send_signal(signal.SIGSTOP)
    wait_for("a full buffer", lambda: "buffer full" in station.log())
    time.sleep(6)
    monitor.popen.send_signal(signal.SIGCONT)
    wait_for("the disconnection", lambda: "disconnect" in monitor.log().lower())
    seen = len(monitor.out)
    wait_for("more values", lambda: len(monitor.out) > seen + 200)
    station.stop()
    assert not corrupt_values(monitor, station.out), monitor.log()


if __name__ == "__main__":
    with Rig(sys.argv[3:]) as the_rig:
        trials = (zeromq, mqtt, restored, tls, epics, epics_archived, epics_rivals, epics_suspended)
        {trial.__name__: trial for trial in trials}[sys.argv[1]](the_rig)
    print("passed")
