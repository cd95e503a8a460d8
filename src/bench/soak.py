"""A station with all sinks on meets every fault, again and again. Usage: soak.py [ROUNDS]"""

import json
import os
import re
import resource
import shutil
import signal
import socket
import subprocess
import sys
import threading
import time
from pathlib import Path
from typing import NamedTuple

from broker_trials import CROWDED, Front, relay
from client_trials import GREEDY_MONITOR, corrupt_values
from fault_trials import limit_files
from reload_trials import ANALYSIS, BAD, Editor
from stations import Broker, Page, Process, Rig, seqs, wait_for
from upstream import LAUNCHER, all_sinks

ROUNDS = 20
SMALL_FRAMES = {"spectrum.length": "256", "spectrum.averages": "8", "ddc.decimation": "1"}
PACKET_BYTES = 5000
# Longer than the EPICS server waits for a client whose connection is full.
FROZEN_S = 7


class Usage(NamedTuple):
    heap_mb: float
    resident_mb: float
    threads: int
    handles: int


def usage(station: Process) -> Usage:
    pid = station.popen.pid
    # Snapshots and syncs hold a thread or a file for a moment.
    counts = []
    for _ in range(10):
        counts.append([len(os.listdir(f"/proc/{pid}/{what}")) for what in ("task", "fd")])
        time.sleep(0.1)
    subprocess.run(["jcmd", str(pid), "GC.run"], check=True, capture_output=True)
    heap = subprocess.run(["jcmd", str(pid), "GC.heap_info"], check=True, capture_output=True, text=True).stdout
    live_kb = int(re.findall(r"(?i)tenured.*used (\d+)K", heap)[0])
    resident_kb = int(re.findall(r"VmRSS:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())[0])
    return Usage(round(live_kb / 1000, 1), round(resident_kb / 1000), *map(min, zip(*counts)))


class Soak:
    def __init__(self, rig: Rig) -> None:
        self.rig = rig
        self.rules = rig.folder / "acl"
        self.rules.write_text("topic readwrite #\n")
        self.broker = Broker(rig, f"acl_file {self.rules}", f"max_packet_size {PACKET_BYTES}")
        self.subscriber = self.broker.subscribe("ionlines/+/lines")
        settings, self.ports, self.environment = all_sinks(rig, self.broker)
        self.page = Page(rig)
        self.hanging_up = False
        self.tunnel = Front(rig, self.forward)
        settings += [
            self.tunnel.setting,
            self.page.setting,
            f"journal.directory={rig.folder / 'journal'}",
            "journal.max-size=8 MB",
        ]
        settings += ["source.sample-rate=409600", "epics.max-lines=2000", "snapshot.on-event=disappeared"]
        self.editor = Editor(
            rig, self.page, **dict(setting.split("=") for setting in [*settings, "tracks.max-delay=0"])
        )
        # The JVM would add compiler threads as it sees fit.
        os.environ["JAVA_OPTS"] = "-XX:-UseDynamicNumberOfCompilerThreads"
        self.station = rig.start([*LAUNCHER, "run", str(self.editor.file), "--format=jsonl"])
        wait_for("a list", lambda: self.station.out)

    def advance(self, lists: int) -> None:
        goal = len(self.station.out) + lists
        wait_for("more lists", lambda: len(self.station.out) >= goal)

    def catch_up(self) -> None:
        latest = len(self.station.out) - 1
        wait_for("the backlog", lambda: self.subscriber.out and seqs(self.subscriber.out[-1:])[0] >= latest)

    def reload(self, changes: dict[str, str]) -> None:
        seen = len(self.station.out)
        self.editor.reload(self.station, changes)
        wait_for("the new settings", lambda: any("reconfigured" in line for line in self.station.out[seen:]))

    def forward(self, client: socket.socket) -> None:
        if not self.hanging_up:
            with socket.create_connection(("127.0.0.1", self.broker.port)) as real:
                for end in (client, real):
                    end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                threading.Thread(target=relay, args=[client, real], daemon=True).start()
                relay(real, client)

    def broker_hangs_up(self) -> None:
        """It is restarted behind a tunnel, which meanwhile accepts and hangs up."""
        self.hanging_up = True
        goal = self.tunnel.connections + 3
        self.broker.stop()
        wait_for("the station's attempts", lambda: self.tunnel.connections >= goal)
        self.broker.start()
        # With access rules, Mosquitto would discard what comes before the subscriber is back.
        wait_for("the subscriber", lambda: "as archive" in self.broker.process.log())
        self.hanging_up = False

    def topic_is_denied(self) -> None:
        self.rules.write_text("topic read #\ntopic write ionlines/+/status\n")
        self.broker.process.popen.send_signal(signal.SIGHUP)
        wait_for("a backlog", lambda: self.page.health()["backlog"]["mqtt"] > 300)
        self.rules.write_text("topic readwrite #\n")
        self.broker.process.popen.send_signal(signal.SIGHUP)

    def lists_are_too_large(self) -> None:
        ions = dict(setting.split("=") for setting in CROWDED)
        self.reload(ions | {"spectrum.length": "8192"})
        wait_for("a large list", lambda: len(self.station.out[-1]) > PACKET_BYTES)
        self.reload(dict.fromkeys(ions, "") | SMALL_FRAMES)

    def disk_is_full(self) -> None:
        limit_files(self.station, 100)
        wait_for("the failure", lambda: self.page.health()["state"] == "journal-failing")
        limit_files(self.station, resource.RLIM_INFINITY)

    def operator_edits(self) -> None:
        for changes in [*ANALYSIS, SMALL_FRAMES]:
            self.reload(changes)
        for spoilt in BAD:
            self.editor.reload(self.station, {}, spoilt)
        (self.rig.folder / "raw/request").touch()
        wait_for("the request to be taken", lambda: not (self.rig.folder / "raw/request").exists())

    def round(self, number: int) -> None:
        first = max(0, len(self.station.out) - 1)
        reader = self.rig.example("zmq_lists.py", self.ports)
        monitor = self.rig.start([sys.executable, "-u", "-c", GREEDY_MONITOR], env=self.environment)
        wait_for("the clients", lambda: reader.out and monitor.out)
        for client in (reader, monitor):
            client.popen.send_signal(signal.SIGSTOP)
        thaw_s = time.monotonic() + FROZEN_S
        self.broker_hangs_up()
        self.catch_up()
        self.topic_is_denied()
        self.disk_is_full()
        self.operator_edits()
        self.lists_are_too_large()
        time.sleep(max(0, thaw_s - time.monotonic()))
        monitor.popen.send_signal(signal.SIGCONT)
        wait_for("the disconnection", lambda: "disconnect" in monitor.log().lower())
        for client in (reader, monitor):
            client.kill()
        self.advance(10)
        assert not (corrupt := corrupt_values(monitor, self.station.out[first:])), corrupt
        self.catch_up()
        # Not in every round, so that the journal also reaches its cap.
        if number % 5 == 4:
            (self.rig.folder / "journal").rename(self.rig.folder / "deleted")
            shutil.rmtree(self.rig.folder / "deleted")
        self.advance(1000)
        self.catch_up()

    def run(self, rounds: int) -> None:
        print("| Lists | Live heap, MB | Resident, MB | Threads | File handles |\n|---|---|---|---|---|")
        used = []
        for number in range(rounds):
            self.round(number)
            used.append(usage(self.station))
            print("|", " | ".join(map(str, [len(self.station.out), *used[-1]])), "|", flush=True)
        health = self.page.health()
        self.catch_up()
        self.station.stop()
        assert seqs(self.station.out) == list(range(len(self.station.out)))
        heard = list(dict.fromkeys(seqs(self.subscriber.out)))
        missing = set(range(max(heard))) - set(heard)
        large = {json.loads(line)["seq"] for line in self.station.out if len(line) > PACKET_BYTES - 100}
        print(
            f"{len(self.station.out)} lists, {health['reloads']} reloads and {health['refused_reloads']} refused;"
            f" MQTT lacks {len(missing & large)} that were too large and {len(missing - large)} others,"
            f" and the station counts {health['unsent_lists']}"
        )
        assert len(missing) == health["unsent_lists"], sorted(missing)
        # The first rounds load classes, and fill the page's history.
        early, late = used[len(used) // 4 : len(used) // 2], used[-len(used) // 4 :]
        for name, slack in Usage(heap_mb=1, resident_mb=10, threads=0, handles=0)._asdict().items():
            assert min(getattr(row, name) for row in late) <= max(getattr(row, name) for row in early) + slack, name


if __name__ == "__main__":
    with Rig(LAUNCHER) as the_rig:
        Soak(the_rig).run(int(sys.argv[1]) if sys.argv[1:] else ROUNDS)
