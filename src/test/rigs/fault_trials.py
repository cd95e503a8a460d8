"""Power, network and disk failures. Usage: fault_trials.py TRIAL SIZE -- COMMAND..."""

import json
import os
import random
import resource
import sys
import time

import zmq
from stations import Broker, Page, Process, Rig, seqs, wait_for


def await_all(subscriber: Process, stored: list[str]) -> int:
    """Waits until every list has arrived, and in order. Returns the number of repeats."""
    wait_for("every list", lambda: set(stored) <= set(subscriber.out))
    assert list(dict.fromkeys(subscriber.out)) == stored
    return len(subscriber.out) - len(stored)


def hear(rig: Rig) -> tuple[str, zmq.Socket]:
    port = rig.port()
    socket = zmq.Context.instance().socket(zmq.SUB)
    for option, value in ((zmq.RCVTIMEO, 60_000), (zmq.LINGER, 0), (zmq.RCVHWM, 0), (zmq.RECONNECT_IVL, 10)):
        socket.setsockopt(option, value)
    socket.connect(f"tcp://127.0.0.1:{port}")
    return f"zmq.bind={port}", socket


def kills(rig: Rig, count: int) -> None:
    """Four kills in five land while lists flow as fast as they can, and the rest during start-up."""
    chance = random.Random(5)
    broker = Broker(rig)
    subscriber = broker.subscribe("ionlines/+/lines")
    bind, socket = hear(rig)
    socket.subscribe("ionlines/rig/lines")
    printed: list[str] = []
    published: list[str] = []

    def listen() -> bool:
        """A SUB socket subscribes to a restarted station only while it is being polled."""
        while socket.poll(0):
            published.append(socket.recv_multipart()[1].decode())
        return True

    for kill in range(count):
        station = rig.station(broker.setting, bind, "simulation.paced=false", f"simulation.seed={kill}")
        if kill % 5 != 1:
            wait_for("a list", lambda: listen() and station.out)
        end_s = time.monotonic() + chance.uniform(0, 0.8)
        wait_for("the moment", lambda: listen() and time.monotonic() > end_s)
        station.kill()
        printed += station.out
    assert rig.station(broker.setting, "run.frames=1").finish() == 0
    listen()
    stored = rig.export()
    assert seqs(stored) == list(range(len(stored)))
    assert printed and published and set(printed + published) <= set(stored)
    repeats = await_all(subscriber, stored)
    print(f"{count} kills: {len(stored)} lists stored, {len(printed)} printed, {len(published)} heard by ZeroMQ;")
    print(f"MQTT brought all, {repeats} of them twice")


def outage(rig: Rig, seconds: int) -> None:
    broker = Broker(rig)
    subscriber = broker.subscribe("ionlines/+/lines")
    station = rig.station(broker.setting)
    wait_for("a list", lambda: subscriber.out)
    broker.stop()
    time.sleep(seconds / 2)
    station.kill()
    station = rig.station(broker.setting)
    wait_for("the warning", lambda: "Lists wait in the journal" in station.log())
    time.sleep(seconds / 2)
    broker.start()
    wait_for("the backlog", lambda: station.out and station.out[-1] in subscriber.out)
    station.stop()
    stored = rig.export()
    print(f"{seconds} s without a broker: all {len(stored)} lists arrived, {await_all(subscriber, stored)} twice")


def fleet(rig: Rig, count: int) -> None:
    broker = Broker(rig)
    subscriber = broker.subscribe("ionlines/+/lines")
    stations = [
        rig.station(broker.setting, f"station.name=s{i}", "run.frames=200", journal=f"journal{i}") for i in range(count)
    ]
    assert [station.finish() for station in stations] == [0] * count
    printed = {line for station in stations for line in station.out}
    wait_for("every list", lambda: set(subscriber.out) == printed)
    assert len(printed) == 200 * count
    print(f"{count} stations: all {len(printed)} lists arrived")


def cap(rig: Rig, frames: int) -> None:
    broker = Broker(rig)
    subscriber = broker.subscribe("ionlines/+/lines")
    broker.stop()
    settings = [broker.setting, "journal.max-size=100 kB", "simulation.paced=false"]
    station = rig.station(*settings, f"run.frames={frames}")
    assert station.finish() == 0 and "the broker will never get them" in station.log(), station.log()
    assert 80_000 < sum(file.stat().st_size for file in (rig.folder / "journal").glob("*.journal")) <= 100_000
    broker.start()
    station = rig.station(broker.setting, "run.frames=1")
    assert station.finish() == 0
    stored = rig.export()
    await_all(subscriber, stored)
    assert broker.retained("ionlines/rig/status")["unsent_lists"] == frames + 1 - len(stored) > 0


def limit_files(station: Process, size_bytes: int) -> None:
    """Below the size of a record, every write to the journal fails, as on a full disk."""
    resource.prlimit(station.popen.pid, resource.RLIMIT_FSIZE, (size_bytes, resource.RLIM_INFINITY))


def disk(rig: Rig, rounds: int) -> None:
    bind, socket = hear(rig)
    socket.subscribe("ionlines/rig/status")
    station = rig.station(bind)

    def await_state(state: str) -> None:
        wait_for(state, lambda: json.loads(socket.recv_multipart()[1])["state"] == state)

    for _ in range(rounds):
        await_state("running")
        # The limit falls in the middle of a record.
        limit_files(station, next((rig.folder / "journal").glob("*.journal")).stat().st_size + 3000)
        await_state("journal-failing")
        assert station.out == rig.export()[: len(station.out)]
        limit_files(station, resource.RLIM_INFINITY)
    await_state("running")
    assert "ERROR" in station.log() and "works again" in station.log(), station.log()
    limit_files(station, 100)
    await_state("journal-failing")
    station.popen.terminate()
    assert station.finish() == 1 and "lists are lost" in station.log(), station.log()
    assert seqs(station.out) == list(range(len(station.out))) and station.out == rig.export()


def unread(rig: Rig, lists: int) -> None:
    """Nobody reads standard output, whose pipe holds some 150 lists."""
    bind, socket = hear(rig)
    socket.subscribe("ionlines/rig/lines")
    station = rig.station(bind, "spectrum.averages=2", read=False)
    wait_for("lists by ZeroMQ", lambda: json.loads(socket.recv_multipart()[1])["seq"] >= lists)
    station.stop()
    assert "unprinted lists in all" in station.log(), station.log()


def slow_pipe(rig: Rig, lists: int) -> None:
    """A live pipe brings half of its samples."""
    os.mkfifo(rig.folder / "pipe")
    page = Page(rig)
    source = ["source.type=file", f"source.path={rig.folder}/pipe", "source.format=ci16", "source.live=true"]
    station = rig.station(*source, page.setting, "source.sample-rate=10240")
    with open(rig.folder / "pipe", "wb", buffering=0) as pipe:
        start_s = time.monotonic()
        for frame in range(lists):
            time.sleep(max(0, start_s + 0.4 * frame - time.monotonic()))
            pipe.write(random.Random(frame).randbytes(4 * 2048))
        rate_hz = wait_for("the rate", lambda: page.health().get("sample_rate_hz"))
    assert station.finish() == 1 and "flagged clock" in station.log(), station.log()
    assert all("clock" in json.loads(line)["flags"] for line in station.out[lists // 2 :]), station.out
    assert abs(rate_hz / 5120 - 1) < 0.05, rate_hz


def fast_triggers(rig: Rig, seconds: int) -> None:
    """A hundred come each second, and a segment takes two."""
    keys = ["simulation.injection.period=10 ms", "spectrum.length=2048", f"simulation.duration={seconds}"]
    station = rig.station(*keys, "simulation.paced=false")
    assert station.finish() == 0 and 0 < len(station.out) <= seconds, len(station.out)
    assert "lower spectrum.length" in station.log(), station.log()


if __name__ == "__main__":
    with Rig(sys.argv[4:]) as the_rig:
        trials = (kills, outage, fleet, cap, disk, unread, slow_pipe, fast_triggers)
        {trial.__name__: trial for trial in trials}[sys.argv[1]](the_rig, int(sys.argv[2]))
    print("passed")
