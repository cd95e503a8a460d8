"""Runs the program on an emulated Raspberry Pi whose SPI bus and pins carry a front end, and checks what happens.

    umockdev-wrapper /usr/bin/python3 pi_rig.py EMULATED_CORE COMMAND...
    umockdev-wrapper /usr/bin/python3 pi_rig.py --toggle COMMAND...   (only the trigger pin moves)

The wiring is that of device-config/fpga-usb.properties, with a trigger on pin 17.
"""

import errno
import json
import os
import struct
import subprocess
import sys
import threading
import time
from collections.abc import Callable

from ft232h import Ft232h
from usbfs import NODE, Handler, UMockdev, new_testbed

TRIGGER, RESET, LATCH, LOCK = 17, 23, 24, 25
WORKED_EXAMPLE = ["00580005", "00cc843c", "000004b3", "18006e42", "080083e9", "004a83b8"]
RISING, FALLING = 1, 2
SPI_MESSAGE = 0x40206B00
LIMIT_S = 600


class Node(Handler):
    def __init__(self, answer: Callable[[int, UMockdev.IoctlData], int]) -> None:
        super().__init__()
        self.answer = answer

    def ioctl(self, request: int, argument: UMockdev.IoctlData) -> int:
        return self.answer(request, argument)


class Pi:
    def __init__(self) -> None:
        self.testbed = new_testbed()
        self.root = self.testbed.get_root_dir()
        self.history: list[str] = []
        self.levels = dict.fromkeys((TRIGGER, RESET, LATCH, LOCK), 0)
        self.events: dict[int, int] = {}
        self.edges: dict[int, int] = {}
        self.nodes: list[Node] = []
        self.has_reference = True
        for select in (0, 1):
            self.add_device(f"spidev0.{select}", "spidev", f"153:{select}", lambda r, a, s=select: self.spi(s, r, a))
        self.add_device("gpiochip0", "gpio", "254:0", self.chip)
        link = f"{self.root}/sys/bus/gpio/devices/gpiochip0"
        os.makedirs(os.path.dirname(link), exist_ok=True)
        if not os.path.lexists(link):
            os.symlink("../../../devices/gpiochip0", link)
        for pin in self.levels:
            os.mkfifo(f"{self.root}/dev/gpioline{pin}")
            self.events[pin] = os.open(f"{self.root}/dev/gpioline{pin}", os.O_RDWR)
            self.attach(f"gpioline{pin}", lambda r, a, p=pin: self.line(p, r, a))

    def attach(self, name: str, answer: Callable[[int, UMockdev.IoctlData], int]) -> None:
        self.nodes.append(Node(answer))
        self.testbed.attach_ioctl(f"/dev/{name}", self.nodes[-1])

    def add_device(self, name: str, system: str, number: str, answer: Callable[[int, UMockdev.IoctlData], int]) -> None:
        self.testbed.add_from_string(
            f"P: /devices/{name}\nN: {name}=00\nE: SUBSYSTEM={system}\nE: DEVNAME=/dev/{name}\nA: dev={number}\\n\n"
        )
        self.attach(name, answer)

    def drive(self, pin: int, *levels: int) -> None:
        """Several levels make a pulse that is over before the kernel's handler runs, as one of a microsecond is.

        Linux (lineevent_irq_thread in gpiolib-cdev.c) masks the interrupt meanwhile. If both edges were asked for, it
        labels the one event by the level that it then reads.
        """
        seen = 0
        for level in levels:
            if self.levels[pin] != level:
                self.levels[pin] = level
                seen |= RISING if level else FALLING
        asked = self.edges.get(pin, 0)
        if seen & asked:
            label = asked if asked != RISING | FALLING else RISING if self.levels[pin] else FALLING
            os.write(self.events[pin], struct.pack("<QI4x", time.monotonic_ns(), label))

    def spi(self, select: int, request: int, argument: UMockdev.IoctlData) -> int:
        if request != SPI_MESSAGE:
            if request >> 31:
                size = request >> 16 & 0x3FFF
                argument.resolve(0, size).update(0, bytes(size))
            return 0
        transfer = argument.resolve(0, 32)
        length = struct.unpack_from("<I", bytes(transfer.retrieve()), 16)[0]
        self.history.append(f"spi{select} {bytes(transfer.resolve(0, length).retrieve()).hex()}")
        if self.has_reference and self.history[-6:] == [f"spi0 {word}" for word in WORKED_EXAMPLE]:
            self.drive(LOCK, 1)
        return length

    def chip(self, request: int, argument: UMockdev.IoctlData) -> int:
        if request & 0xFF == 1:
            argument.resolve(0, 68).update(0, struct.pack("32s32sI", b"gpiochip0", b"pinctrl-bcm2711", 58))
        elif request & 0xFF == 4:
            pin, _, edges = struct.unpack_from("<III", bytes(argument.resolve(0, 48).retrieve()))
            self.edges[pin] = edges
        return 0 if request & 0xFF <= 4 else -errno.ENOTTY

    def line(self, pin: int, request: int, argument: UMockdev.IoctlData) -> int:
        values = argument.resolve(0, 64)
        if request & 0xFF == 8:
            values.update(0, bytes([self.levels[pin]]))
        elif request & 0xFF == 9 and bytes(values.retrieve())[0] != self.levels[pin]:
            self.levels[pin] ^= 1
            self.history.append(f"pin{pin} {self.levels[pin]}")
        return 0


def check(pi: Pi, station: subprocess.Popen) -> None:
    def wait_for(what: str, condition: Callable[[dict], bool]) -> dict:
        for line in station.stdout or []:
            if condition(found := json.loads(line)):
                print(f"ok: {what}")
                return found
        sys.exit(f"FAILED: {what}")

    first = wait_for("a clean list", lambda found: not found["flags"])
    expected = ["pin23 1", "pin23 0", "spi1 94", "pin24 1", "pin24 0", *(f"spi0 {word}" for word in WORKED_EXAMPLE)]
    assert pi.history == expected, pi.history
    assert [round(line["frequency_hz"]) for line in first["lines"]] == [244_990_000, 245_012_345], first
    assert abs(first["lines"][0]["power"] / (0.02 * 10**1.025) - 1) < 0.01, first

    pi.has_reference = False
    pi.drive(LOCK, 0)
    wait_for("a lost lock is flagged", lambda found: "unlocked" in found["flags"])
    pi.has_reference = True
    wait_for("the oscillator is programmed again", lambda found: "unlocked" not in found["flags"])
    pi.drive(LOCK, 0, 1)
    wait_for("a short loss of lock is flagged", lambda found: "unlocked" in found["flags"])
    pi.drive(TRIGGER, 1, 0)
    wait_for("a short trigger pulse counts", lambda found: "since_trigger_s" in found)
    station.terminate()
    assert station.wait() == 0


def toggle(pi: Pi, command: list[str]) -> int:
    def pulses() -> None:
        while True:
            pi.drive(TRIGGER, 1 - pi.levels[TRIGGER])
            time.sleep(0.01)

    threading.Thread(target=pulses, daemon=True).start()
    return subprocess.run(command, env={**os.environ, "UMOCKDEV_DIR": pi.root}, timeout=LIMIT_S).returncode


def main() -> None:
    pi = Pi()
    if sys.argv[1] == "--toggle":
        sys.exit(toggle(pi, sys.argv[2:]))
    core = subprocess.Popen([sys.argv[1]], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
    assert core.stdout
    core.stdout.readline()
    chip = Ft232h(core.stdout.readline().strip())
    pi.testbed.add_from_string(chip.description())
    pi.testbed.attach_ioctl(NODE, chip)
    settings = {
        "fpga.decimation": 256,
        "source.timeout": 20,
        "ddc.decimation": 1,
        "spectrum.length": 1024,
        "spectrum.averages": 32,
        "detection.false-alarms": 1e-5,
        "frontend.trigger.input-pin": TRIGGER,
    }
    command = [*sys.argv[2:], "run", "device-config/fpga-usb.properties", "--format=jsonl"]
    command += ["-sstation.check-clock=false"]  # the emulated core is slower than its nominal clock
    command += [f"-s{key}={value}" for key, value in settings.items()]
    station = subprocess.Popen(command, env={**os.environ, "UMOCKDEV_DIR": pi.root}, stdout=subprocess.PIPE, text=True)
    watchdog = threading.Timer(LIMIT_S, station.kill)
    watchdog.start()
    try:
        check(pi, station)
    finally:
        watchdog.cancel()
        station.kill()
        core.kill()


if __name__ == "__main__":
    main()
