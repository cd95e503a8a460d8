"""A HackRF, which hears two tones near 245 MHz, noise and its own DC spike.

It is a One with firmware 2024.02.1, unless `board` (5 is the Pro) or `release` (the USB API) say otherwise.
"""

import struct
import time
from fractions import Fraction

import numpy as np
from usbfs import Read, UsbDevice, report

TONES = {244_876_500: 6, 245_100_000: 3}
LOOP_SAMPLES = 1 << 21
BUFFER_BYTES = 32768
MHZ = 1_000_000
PRO = 5
FIRMWARES = {
    0x0106: b"2022.09.1",
    0x0107: b"2023.01.1",
    0x0108: b"2024.02.1",
    0x0109: b"2026.01.1",
    0x0110: b"2026.01.3",
}


def transceiver_hz(asked: int) -> Fraction:
    """The MAX2837's divider has 20 bits of fraction, which the firmware finds one by one in integers."""
    divider, rest = divmod(asked, 30 * MHZ)
    weight = 30 * MHZ
    for _ in range(20):
        weight //= 2
        divider, rest = (2 * divider + 1, rest - weight) if rest > weight else (2 * divider, rest)
    return Fraction(30 * MHZ * divider, 1 << 20)


def mixer_hz(megahertz: int) -> Fraction:
    """The RFFC5072 has a reference of 40 MHz, 24 bits of fraction, a prescaler and an output divider."""
    output = max((1 << n for n in range(6) if megahertz << n <= 5400), default=1)
    prescaler = 4 if megahertz * output > 3200 else 2
    return Fraction(40 * MHZ * prescaler * (megahertz * output * 2**24 // (40 * prescaler)), output << 24)


def intermediate_hz(asked: int) -> int:
    """Where the One's tuning.c wants the transceiver, while the mixer is in use."""
    if asked < 2170 * MHZ:
        return 2650 * MHZ - asked // 7
    bands = [(2740, 2170, 57, 86), (3600, 2350, 1, 5), (5100, 2500, 1, 9)]
    start, base, rise, run = max(band for band in bands if band[0] * MHZ <= asked)
    return base * MHZ + (asked - start * MHZ) * rise // run


def rounded_transceiver_hz(asked: int, unit: int = 30 * MHZ) -> Fraction:
    """From 2026 on, half a step is added in whole hertz before an exact division."""
    return Fraction(unit * ((asked + (unit >> 21)) * 2**20 // unit), 2**20)


def stepped_mixer_hz(asked: int) -> int:
    """From 2026 on, the low bits of the RFFC5072's divider are rounded away."""
    output = max((n for n in range(6) if asked << n <= 5400 * MHZ), default=0)
    fraction_bits = 24 - (2 if asked << output > 3200 * MHZ else 1) + output
    divider = (asked << fraction_bits) // (40 * MHZ)
    dropped = 1 << fraction_bits - 6
    return (divider + dropped // 2) // dropped * dropped * 40 * MHZ >> fraction_bits


def received_hz(asked: int, board: int, api: int) -> float:
    """Follows the firmware's tuning.c. Of the Pro it has only the lowest band, without a shift in the FPGA."""
    if board == PRO:
        assert asked < 2100 * MHZ
        mixer = stepped_mixer_hz(2375 * MHZ + asked)
        return float(mixer - rounded_transceiver_hz(mixer - asked, 20 * MHZ))
    transceiver = transceiver_hz if api <= 0x0108 else rounded_transceiver_hz
    if 2170 <= asked // MHZ < 2740:
        return float(transceiver(asked))
    side = 1 if asked < 2170 * MHZ else -1
    if api <= 0x0108:
        mixer = mixer_hz(asked // MHZ + side * (intermediate_hz(asked) // MHZ))
    else:
        mixer = stepped_mixer_hz(asked + side * intermediate_hz(asked))
    return float(mixer - side * transceiver(side * (int(mixer) - asked)))


class HackRf(UsbDevice):
    vendor, product, release = 0x1D50, 0x6089, 0x0108
    board = 2

    def __init__(self, lossy: bool) -> None:
        """If `lossy`, samples that come while no transfer is queued are lost, as on the real radio.

        Before the first transfer they are lost in any case.
        """
        super().__init__()
        self.lossy = lossy
        self.random = np.random.default_rng(1)
        self.silent = False
        self.pause = 0
        self.sent_s = 0.0
        self.clock = True
        self.gain = 1
        self.power_on()

    def power_on(self) -> None:
        self.receiving = self.armed = self.synced = False
        self.rate_hz, self.tuned_hz = 10e6, 900e6
        self.restart()

    def restart(self) -> None:
        self.loop: np.ndarray | None = None
        self.sent = self.lost = self.shortfalls = self.longest = 0
        self.started_s = time.monotonic()

    def command(self, word: str, number: int) -> None:
        if word == "shortfall":
            self.lose(number)
        elif word == "trigger":
            self.armed = False
            self.started_s = time.monotonic()
        else:
            assert word in ("silent", "pause", "clock", "gain", "release", "board")
            setattr(self, word, number)

    def lose(self, count: int) -> None:
        self.lost += count
        self.shortfalls += 1
        self.longest = max(self.longest, count)

    def control(self, request: int, value: int, index: int, data: bytes) -> bytes | None:
        if request == 1:
            assert value in (0, 1), "told to transmit"
            self.receiving = value == 1
            if self.receiving:
                self.armed = self.synced
                self.restart()
            report("streaming" if self.receiving else "idle")
        elif request == 6:
            hertz, divider = struct.unpack("<II", data)
            self.rate_hz = hertz / divider
        elif request == 16:
            megahertz, hertz = struct.unpack("<II", data)
            self.tuned_hz = received_hz(MHZ * megahertz + hertz, self.board, self.release)
        elif request == 29:
            self.synced = value == 1
        elif request not in (7, 17, 23, 42, 43):
            return self.answer(request, index)
        return b""

    def answer(self, request: int, index: int) -> bytes | None:
        sent = self.sent & 0xFFFFFFFF
        return {
            14: bytes([self.board]),
            15: FIRMWARES.get(self.release, b"git-0000000"),
            18: struct.pack("<6I", 0xA000CB3C, 0x00514F4E, 0, 0, 0xA06063C8, 0x234E925F),
            19: bytes([index <= 40 and index % 8 == 0]),
            20: bytes([index <= 62 and index % 2 == 0]),
            27: b"\xff" * 8,
            41: struct.pack("<HH9I", 2, 0, 2 * self.receiving, sent, sent, self.shortfalls, self.longest, 0, 0, 0, 0),
            44: bytes([self.clock]),
            45: b"\x00",
            46: struct.pack(">I", 0x0A),
        }.get(request)

    def tones(self) -> np.ndarray:
        """Two rounds of a loop, in eighths of a count. Each tone moves by a few hertz, to a whole number of turns."""
        samples = np.full(LOOP_SAMPLES, 5 + 3j)
        for hertz, counts in TONES.items():
            turns = round((hertz - self.tuned_hz) / self.rate_hz * LOOP_SAMPLES)
            if abs(turns) < LOOP_SAMPLES / 2:
                samples += counts * np.exp(2j * np.pi * turns / LOOP_SAMPLES * np.arange(LOOP_SAMPLES))
        return np.tile(np.rint(8 * samples.view(float)).astype(np.int16), 2)

    def bulk_in(self, read: Read) -> bytes | None:
        if not self.receiving or self.armed or self.silent or time.monotonic() < self.sent_s + self.pause / 1000:
            return None
        byte_rate = 2 * self.rate_hz
        overdue = int((read.submitted_s - self.started_s) * byte_rate) - self.sent - self.lost - BUFFER_BYTES
        if (self.lossy or self.loop is None) and overdue > 32:
            self.lose(overdue & ~31)
        if self.loop is None:
            # The time that this takes is the emulation's, not the radio's.
            self.loop = self.tones()
            self.started_s = time.monotonic() - self.lost / byte_rate
        position = self.sent + self.lost
        if position + read.length > (time.monotonic() - self.started_s) * byte_rate:
            return None
        self.sent += read.length
        self.sent_s = time.monotonic()
        position %= 2 * LOOP_SAMPLES
        # The noise is fresh: a loop of it would average to a spectrum full of lines.
        noise = self.random.bit_generator.random_raw(read.length // 8).view(np.int8)
        counts = self.gain * (self.loop[position : position + read.length] + noise) >> 3
        return counts.clip(-128, 127).astype(np.int8).tobytes()
