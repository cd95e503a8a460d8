"""Each type of source, with a way to put it into trouble: absent, silent, garbage, slow, and back to sound."""

import contextlib
import os
import pty
import random
import select
import subprocess
import sys
import threading
import time
import tty
from pathlib import Path
from typing import Any

import zmq
from reload_trials import Editor
from soapy_rig import Radio, environment
from stations import ROOT, Page, Process, Rig, wait_for

RATE_HZ = 102_400
RAW = {"source.format": "ci16", "spectrum.averages": "64"}
CHUNK_BYTES = 4 * 2048
CHUNK_S = 2048 / RATE_HZ
FRAME_BYTES = 4 * 256 * 64


class Source:
    """Owns its station. The thread that `feed` runs on follows `state`."""

    # Emulated devices are slow, and share the machine with their station.
    stale_s = 1

    def __init__(self, rig: Rig, page: Page, more: dict[str, str]) -> None:
        self.rig = rig
        self.page = page
        self.more = more | {"station.stale-after": str(self.stale_s), "station.check-clock": "false"}
        self.state = "sound"
        self.station = self.start()
        threading.Thread(target=self.keep_feeding, daemon=True).start()

    def start(self) -> Process:
        raise NotImplementedError

    def launch(self, settings: dict[str, str], before: tuple[str, ...] = (), **options: Any) -> Process:
        self.editor = Editor(self.rig, self.page, **(self.more | settings))
        command = [*before, *self.rig.program, "run", str(self.editor.file), "--format=jsonl"]
        return self.rig.start(command, **options)

    def keep_feeding(self) -> None:
        # It ends when the station and its folder are gone.
        with contextlib.suppress(OSError):
            self.feed()

    def feed(self) -> None:
        pass

    def enter(self, state: str) -> None:
        self.state = state


class Folder(Source):
    def start(self) -> Process:
        self.files = self.rig.folder / "files"
        self.files.mkdir()
        self.lock = threading.Lock()
        keys = {"source.type": "directory", "source.path": str(self.files), "source.settle": "0.1"}
        return self.launch(keys | {"source.join": "never", "spectrum.averages": "64"})

    def feed(self) -> None:
        for number in range(100_000):
            with self.lock:
                if self.state in ("sound", "slow", "garbage"):
                    ending = "junk" if self.state == "garbage" else "ci16"
                    (self.files / f"{number}.{ending}").write_bytes(random.randbytes(FRAME_BYTES))
            time.sleep(3 if self.state == "slow" else 0.3)

    def enter(self, state: str) -> None:
        with self.lock:
            if state == "absent":
                self.files.rename(self.rig.folder / "renamed")
            elif self.state == "absent":
                (self.rig.folder / "renamed").rename(self.files)
            self.state = state


class Piped(Source):
    def write(self, pipe: Any) -> None:
        while self.state != "absent":
            if self.state != "silent":
                size = CHUNK_BYTES // 128 if self.state == "slow" else CHUNK_BYTES
                pipe.write(bytes(size) if self.state == "garbage" else random.randbytes(size))
            time.sleep(CHUNK_S)


class NamedPipe(Piped):
    def start(self) -> Process:
        os.mkfifo(self.rig.folder / "pipe")
        keys = {"source.type": "file", "source.path": str(self.rig.folder / "pipe")}
        return self.launch(keys | RAW | {"source.live": "true", "source.reopen": "true"})

    def feed(self) -> None:
        while True:
            wait_for("the writer's turn", lambda: self.state != "absent")
            with open(self.rig.folder / "pipe", "wb", buffering=0) as pipe:
                self.write(pipe)


class StandardInput(Piped):
    def start(self) -> Process:
        reading, self.writing = os.pipe()
        station = self.launch(RAW | {"source.type": "stdin", "source.live": "true"}, stdin=reading)
        os.close(reading)
        return station

    def feed(self) -> None:
        with open(self.writing, "wb", buffering=0) as pipe:
            self.write(pipe)


class Publisher(Source):
    """When it is slow, its messages are shorter than a segment, and it pauses between them."""

    def start(self) -> Process:
        self.address = f"tcp://127.0.0.1:{self.rig.port()}"
        return self.launch(RAW | {"source.type": "zmq", "source.address": self.address, "source.timeout": "1"})

    def feed(self) -> None:
        while self.station.popen.poll() is None:
            wait_for("the publisher's turn", lambda: self.state != "absent")
            with zmq.Context() as context, context.socket(zmq.PUB) as socket:
                socket.linger = 0
                socket.bind(self.address)
                while self.state != "absent" and self.station.popen.poll() is None:
                    sizes = {"sound": [CHUNK_BYTES], "garbage": [0, 4001], "slow": [400], "silent": []}
                    for size in sizes.get(self.state, []):
                        socket.send(random.randbytes(size))
                    time.sleep(0.3 if self.state == "garbage" else CHUNK_S)


class Simulator(Source):
    """Its silence is a ring without beam, and its garbage is triggers that come faster than segments."""

    def start(self) -> Process:
        return self.launch({"spectrum.length": "2048"})

    def enter(self, state: str) -> None:
        period = "10 ms" if state == "garbage" else ""
        power = "1e-30" if state == "silent" else "1e-5"
        self.editor.reload(self.station, {"simulation.injection.period": period, "simulation.charge-power": power})


class Recording(Source):
    """A recording cannot come back, so each state gets a run of its own."""

    def start(self) -> Process:
        file = self.rig.folder / ("a.wav" if self.state == "garbage" else "a.ci16")
        file.unlink(missing_ok=True)
        if self.state != "absent":
            file.write_bytes(b"" if self.state == "silent" else random.randbytes(3 * FRAME_BYTES))
        return self.launch({"source.type": "file", "source.path": str(file)})

    def enter(self, state: str) -> None:
        self.station.finish()
        self.state = state
        self.station = self.start()


class Fpga(Source):
    """The emulated core, behind a serial cable that can be pulled, cut, spoilt or throttled."""

    stale_s = 3
    SLOW_BYTES_PER_S = 600

    def start(self) -> Process:
        subprocess.run(["make", "--silent", "-C", ROOT / "hdl-interface", "build/emulator"], check=True)
        self.core = self.rig.start([str(ROOT / "hdl-interface/build/emulator")], stdin=subprocess.PIPE)
        self.port = self.rig.folder / "board-port"
        keys = {"source.type": "fpga", "fpga.serial": str(self.port), "fpga.samples": "serial", "source.wait": "true"}
        keys |= {"fpga.baud": "12000000", "fpga.decimation": "256", "source.timeout": "3", "source.sample-rate": ""}
        return self.launch(keys | {"source.center-frequency": "10.7 MHz"})

    def feed(self) -> None:
        core = os.open(wait_for("the core's port", lambda: self.core.out)[0], os.O_RDWR | os.O_NOCTTY)
        while True:
            wait_for("the cable's turn", lambda: self.state != "absent")
            cable, far_end = pty.openpty()
            tty.setraw(far_end)
            os.set_blocking(cable, False)
            self.port.symlink_to(os.ttyname(far_end))
            while self.state != "absent":
                self.relay(core, cable)
            self.port.unlink()
            os.close(cable)
            os.close(far_end)

    def relay(self, core: int, cable: int) -> None:
        ready = select.select([core, cable], [], [], 0.05)[0]
        if cable in ready:
            os.write(core, os.read(cable, 4096))
        if core in ready:
            slow = self.state == "slow"
            data = os.read(core, self.SLOW_BYTES_PER_S // 10 if slow else 4096)
            with contextlib.suppress(BlockingIOError):
                os.write(cable, {"silent": b"", "garbage": random.randbytes(len(data))}.get(self.state, data))
            time.sleep(0.1 if slow else 0)


class TriggeredFpga(Fpga):
    """Its samples stream all the time, and shots are cut from them when a trigger comes."""

    def launch(self, settings: dict[str, str], before: tuple[str, ...] = (), **options: Any) -> Process:
        return super().launch(settings | {"analysis.mode": "transient", "fpga.trigger": "true", "shot.length": "512"})

    def trigger(self) -> None:
        print("trigger", file=self.core.popen.stdin, flush=True)


class HackRf(Source):
    stale_s = 3
    WORDS = {
        "absent": ("unplug", "replug"),
        "silent": ("silent 1", "silent 0"),
        "garbage": ("gain 0", "gain 1"),
        "slow": ("pause 1000", "pause 0"),
    }

    def start(self) -> Process:
        usb = ("umockdev-wrapper", sys.executable, "-B", str(Path(__file__).with_name("usb_rig.py")), "hackrf", "--")
        keys = {"source.type": "hackrf", "source.center-frequency": "245 MHz", "source.sample-rate": "8 MS/s"}
        keys |= {"ddc.decimation": "32", "spectrum.length": "1024", "spectrum.averages": "64"}
        return self.launch(keys, usb, stdin=subprocess.PIPE)

    def enter(self, state: str) -> None:
        print(self.WORDS[self.state][1] if state == "sound" else self.WORDS[state][0], file=self.station.popen.stdin)
        self.station.popen.stdin.flush()
        self.state = state


class Soapy(Source):
    FILES = {"absent": "absent", "silent": "silent", "garbage": "zeros", "slow": "slow"}

    def start(self) -> Process:
        self.radio = Radio(self.rig.folder)
        keys = {"source.type": "soapy", "soapy.device": self.radio.device, "spectrum.averages": "64"}
        return self.launch(keys, env=os.environ | environment())

    def enter(self, state: str) -> None:
        if state == "sound":
            self.radio.release(self.FILES[self.state])
        else:
            self.radio.steer(self.FILES[state])
        self.state = state


# By their names in the manual.
SOURCES = {
    "followed folder": Folder,
    "named pipe": NamedPipe,
    "standard input": StandardInput,
    "ZeroMQ": Publisher,
    "FPGA": Fpga,
    "HackRF": HackRf,
    "SoapySDR": Soapy,
    "simulator": Simulator,
    "recording": Recording,
}
