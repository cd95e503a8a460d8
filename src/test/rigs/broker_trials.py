"""Brokers that hang up, refuse or discard. Usage: broker_trials.py TRIAL -- COMMAND..."""

import os
import signal
import socket
import sys
import threading
from typing import Callable

from stations import Broker, Page, Process, Rig, seqs, wait_for

# Some fifty more lines make a list of about 10 kB.
CROWDED = [f"simulation.ion.s{i}.revolution-frequency={9_955_000 + 1_700 * i}" for i in range(50)]


class Front:
    """A port whose connections go to `serve`, one after the other."""

    def __init__(self, rig: Rig, serve: Callable[[socket.socket], None]) -> None:
        self.server = socket.create_server(("127.0.0.1", rig.port()))
        self.setting = f"mqtt.url=mqtt://127.0.0.1:{self.server.getsockname()[1]}"
        self.connections = 0
        threading.Thread(target=self._accept, args=[serve], daemon=True).start()

    def _accept(self, serve: Callable[[socket.socket], None]) -> None:
        while True:
            with self.server.accept()[0] as client:
                self.connections += 1
                serve(client)


def relay(source: socket.socket, target: socket.socket) -> None:
    try:
        while data := source.recv(65536):
            target.sendall(data)
    except OSError:
        pass
    try:
        target.shutdown(socket.SHUT_RDWR)
    except OSError:
        pass


def without_version_5(rig: Rig, broker: Broker) -> Front:
    """Makes Mosquitto look like a broker of MQTT 3.1.1."""

    def serve(client: socket.socket) -> None:
        hello = client.recv(4096)
        if b"MQTT\x05" in hello:
            client.sendall(b"\x20\x02\x00\x01")
            return
        with socket.create_connection(("127.0.0.1", broker.port)) as real:
            real.sendall(hello)
            threading.Thread(target=relay, args=[client, real], daemon=True).start()
            relay(real, client)

    return Front(rig, serve)


def threads_and_handles(station: Process) -> list[int]:
    return [len(os.listdir(f"/proc/{station.popen.pid}/{what}")) for what in ("task", "fd")]


def hangup(rig: Rig) -> None:
    front = Front(rig, lambda client: None)
    page = Page(rig)
    # The JVM would add compiler threads as it sees fit.
    os.environ["JAVA_TOOL_OPTIONS"] = "-XX:-UseDynamicNumberOfCompilerThreads"
    station = rig.station(front.setting, page.setting, "analysis.helpers=0")
    wait_for("the first attempts", lambda: front.connections >= 2 and station.out)
    before = threads_and_handles(station)
    wait_for("more attempts", lambda: front.connections >= 12)
    after = threads_and_handles(station)
    assert after[0] <= before[0] + 1 and after[1] <= before[1] + 2, (before, after)
    wait_for("the stall", lambda: page.health()["stalled_sinks"] == ["mqtt"])
    assert "hung up" in station.log(), station.log()
    station.stop()


def oversize(rig: Rig) -> None:
    broker = Broker(rig, "max_packet_size 3000")
    for journal, way in (("new", broker.setting), ("old", without_version_5(rig, broker).setting)):
        subscriber = broker.subscribe(f"ionlines/{journal}/lines", journal)
        named = f"station.name={journal}"
        large = rig.station(named, "run.frames=2", "spectrum.length=4096", *CROWDED, journal=journal)
        assert large.finish() == 0 and all(len(line) > 3000 for line in large.out), large.log()
        station = rig.station(named, way, journal=journal)
        wait_for("the later lists", lambda: len(subscriber.out) >= 20)
        station.stop()
        assert seqs(subscriber.out)[:20] == list(range(2, 22))
        assert "List 0 of" in station.log() and "too large" in station.log(), station.log()
        assert ("3.1.1" in station.log()) == (journal == "old"), station.log()
        assert broker.retained(f"ionlines/{journal}/status")["unsent_lists"] == 2


def denied(rig: Rig) -> None:
    rules = rig.folder / "acl"
    rules.write_text("topic read #\ntopic write ionlines/+/status\n")
    broker = Broker(rig, f"acl_file {rules}")
    subscriber = broker.subscribe("ionlines/+/lines")
    page = Page(rig)
    station = rig.station(broker.setting, page.setting)
    wait_for("a list", lambda: station.out)
    wait_for("the stall", lambda: not page.health()["healthy"])
    assert page.health()["stalled_sinks"] == ["mqtt"]
    assert 'ionlines_sink_stalled{station="rig",sink="mqtt"} 1' in page.get("/metrics")
    assert "Not authorized" in station.log() and "has taken no list" in station.log(), station.log()

    rules.write_text("topic readwrite #\n")
    broker.process.popen.send_signal(signal.SIGHUP)
    wait_for("health", lambda: page.health()["healthy"])
    station.stop()
    wait_for("every list", lambda: list(dict.fromkeys(subscriber.out)) == station.out)
    assert broker.retained("ionlines/rig/status")["unsent_lists"] == 0


def underscore(rig: Rig) -> None:
    broker = Broker(rig)
    subscriber = broker.subscribe("ionlines/+/lines")
    (rig.folder / "hosts").write_text("127.0.0.1 my_broker\n")
    os.environ["JAVA_TOOL_OPTIONS"] = f"-Djdk.net.hosts.file={rig.folder}/hosts"
    station = rig.station(f"mqtt.url=mqtt://my_broker:{broker.port}", "run.frames=3")
    assert station.finish() == 0, station.log()
    wait_for("the lists", lambda: seqs(subscriber.out) == [0, 1, 2])


if __name__ == "__main__":
    with Rig(sys.argv[3:]) as the_rig:
        {trial.__name__: trial for trial in (hangup, oversize, denied, underscore)}[sys.argv[1]](the_rig)
    print("passed")
