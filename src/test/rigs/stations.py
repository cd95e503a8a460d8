"""Stations, a broker and clients as processes on loopback, for trials and benchmarks."""

import getpass
import http.client
import json
import os
import re
import socket
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path
from typing import Any, Callable

ROOT = (Path(__file__).resolve().parent / "../../..").resolve()
PATIENCE_S = 120


def wait_for(what: str, condition: Callable[[], Any], patience_s: float = PATIENCE_S) -> Any:
    end_s = time.monotonic() + patience_s
    while not (result := condition()):
        assert time.monotonic() < end_s, f"gave up waiting for {what}"
        time.sleep(0.01)
    return result


def seqs(lines: list[str]) -> list[int]:
    return [json.loads(line)["seq"] for line in lines]


def listens(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


class Process:
    """Collects the whole lines that a process prints."""

    def __init__(
        self, command: list[str], env: dict[str, str] | None = None, read: bool = True, stdin: Any = subprocess.DEVNULL
    ) -> None:
        self.out: list[str] = []
        self.err: list[str] = []
        self.popen = subprocess.Popen(
            command, stdin=stdin, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, env=env
        )
        streams = [(self.popen.stderr, self.err)] + ([(self.popen.stdout, self.out)] if read else [])
        self.readers = [threading.Thread(target=self._read, args=pair, daemon=True) for pair in streams]
        for reader in self.readers:
            reader.start()

    @staticmethod
    def _read(stream: Any, lines: list[str]) -> None:
        with stream:
            for line in stream:
                if line.endswith("\n"):
                    lines.append(line[:-1])

    def log(self) -> str:
        return "\n".join(self.err)

    def finish(self, patience_s: float = PATIENCE_S) -> int:
        status = self.popen.wait(patience_s)
        for reader in self.readers:
            reader.join()
        return status

    def stop(self) -> None:
        self.popen.terminate()
        assert self.finish() == 0, self.log()
        assert "\tat " not in self.log(), self.log()

    def kill(self) -> None:
        self.popen.kill()
        self.finish()


class Rig:
    """Owns a scratch directory and every process that is started through it."""

    def __init__(self, program: list[str]) -> None:
        self.program = program
        self.scratch = tempfile.TemporaryDirectory()
        self.folder = Path(self.scratch.name)
        self.processes: list[Process] = []
        self.ports: set[int] = set()

    def __enter__(self) -> "Rig":
        return self

    def __exit__(self, failure: Any, *rest: Any) -> None:
        for process in self.processes:
            process.kill()
        for process in self.processes[-6:] if failure else []:
            print(*process.err[-12:], sep="\n", file=sys.stderr)
        self.scratch.cleanup()

    def port(self) -> int:
        while True:
            with socket.socket() as probe:
                probe.bind(("127.0.0.1", 0))
                port = probe.getsockname()[1]
            if port not in self.ports:
                self.ports.add(port)
                return port

    def start(self, command: list[str], **options: Any) -> Process:
        self.processes.append(Process(command, **options))
        return self.processes[-1]

    def station(self, *settings: str, journal: str = "journal", form: str = "jsonl", **options: Any) -> Process:
        given = [f"journal.directory={self.folder / journal}", *settings]
        # A later setting replaces an earlier one.
        overrides = [f"--set={setting}" for setting in {s.split("=")[0]: s for s in given}.values()]
        config = str(ROOT / "src/test/rigs/small.properties")
        return self.start([*self.program, "run", config, "--format", form, *overrides], **options)

    def export(self, journal: str = "journal", *options: str) -> list[str]:
        process = self.start([*self.program, "journal", "export", str(self.folder / journal), *options])
        assert process.finish() == 0, process.log()
        return process.out

    def example(self, name: str, ports: dict[int, int], env: dict[str, str] | None = None) -> Process:
        """Runs a script of docs/upstream.md, with other ports in the place of those that it names."""
        code = re.search(rf"```python\n(# {name}\n.*?)```", (ROOT / "docs/upstream.md").read_text(), re.S)
        assert code, name
        text = re.sub(r"\b\d{4}\b", lambda number: str(ports.get(int(number[0]), number[0])), code[1])
        return self.start([sys.executable, "-u", "-c", text], env=env)


class Page:
    """A station's routes."""

    def __init__(self, rig: Rig) -> None:
        self.port = rig.port()
        self.setting = f"web.bind={self.port}"

    def answer(self, route: str) -> tuple[int, str]:
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE_S)
        try:
            connection.request("GET", route)
            response = connection.getresponse()
            return response.status, response.read().decode()
        finally:
            connection.close()

    def get(self, route: str) -> str:
        return self.answer(route)[1]

    def health(self) -> dict[str, Any]:
        return json.loads(self.get("/health"))


def epics_environment(port: int) -> dict[str, str]:
    """Keeps searches on loopback. Without a PATH the client cannot start a repeater, which would outlive it."""
    return os.environ | {"EPICS_CA_AUTO_ADDR_LIST": "NO", "EPICS_CA_ADDR_LIST": f"127.0.0.1:{port}", "PATH": "/absent"}


class Broker:
    """Mosquitto, which keeps its sessions across a restart."""

    def __init__(self, rig: Rig, *more: str) -> None:
        self.rig = rig
        self.port = rig.port()
        self.setting = f"mqtt.url=mqtt://127.0.0.1:{self.port}"
        self.config = rig.folder / "mosquitto.conf"
        lines = [f"user {getpass.getuser()}", "per_listener_settings true", "persistence true"]
        lines += [f"persistence_location {rig.folder}/", "max_queued_messages 0", "set_tcp_nodelay true"]
        lines += [f"listener {self.port} 127.0.0.1", "allow_anonymous true", *more]
        self.config.write_text("\n".join(lines) + "\n")
        self.start()

    def start(self) -> None:
        self.process = self.rig.start(["/usr/sbin/mosquitto", "-c", str(self.config)])
        wait_for("the broker", lambda: listens(self.port))

    def stop(self) -> None:
        self.process.stop()

    def _client(self, topic: str, *options: str) -> list[str]:
        return ["mosquitto_sub", "-h", "127.0.0.1", "-p", str(self.port), "-q", "1", "-t", topic, *options]

    def subscribe(self, topic: str, name: str = "archive") -> Process:
        """Returns a durable subscriber, whose session is in place."""
        command = self._client(topic, "-c", "-i", name)
        assert self.rig.start([*command, "-E"]).finish() == 0
        return self.rig.start(command)

    def retained(self, topic: str) -> dict[str, Any]:
        process = self.rig.start(self._client(topic, "--retained-only", "-C", "1", "-W", "1"))
        process.finish()
        return json.loads(process.out[0]) if process.out else {}
