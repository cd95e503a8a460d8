"""An FT232H in synchronous FIFO mode, in front of the emulated core or of a stream at the chip's full rate."""

import os
import struct
import time
import zlib

import numpy as np
from usbfs import Read, UsbDevice, report

STATUS = b"\x32\x60"
PAYLOAD_BYTES = 510


class Ft232h(UsbDevice):
    vendor, product, release = 0x0403, 0x6014, 0x0900

    def __init__(self, terminal: str | None) -> None:
        super().__init__()
        self.core = os.open(terminal, os.O_RDWR | os.O_NONBLOCK | os.O_NOCTTY) if terminal else -1
        self.eeprom = 0x0001
        self.power_on()

    def power_on(self) -> None:
        self.fifo_mode = False
        self.answered_s = 0.0

    def command(self, word: str, number: int) -> None:
        assert word == "eeprom"
        self.eeprom = number

    def control(self, request: int, value: int, index: int, data: bytes) -> bytes | None:
        if request == 0x90:
            return struct.pack("<H", self.eeprom)
        assert request in (0x00, 0x02, 0x09, 0x0B) and index & 0xFF == 1, f"request {request:#x}"
        if request == 0x0B:
            self.fifo_mode = value >> 8 == 0x40
            assert self.waiting or not self.fifo_mode, "the mode was set before transfers were queued"
            report("streaming" if self.fifo_mode else "idle")
        return b""

    def bulk_out(self, data: bytes) -> None:
        if self.fifo_mode:
            os.write(self.core, data)

    def payload(self, read: Read, room: int) -> bytes:
        try:
            return os.read(self.core, room)
        except BlockingIOError:
            return b""

    def bulk_in(self, read: Read) -> bytes | None:
        data = self.payload(read, read.length // 512 * PAYLOAD_BYTES) if self.fifo_mode else b""
        # With nothing to send, the latency timer still brings the status bytes.
        if not data and time.monotonic() - self.answered_s < 0.002:
            return None
        self.answered_s = time.monotonic()
        return STATUS + STATUS.join([data[at : at + PAYLOAD_BYTES] for at in range(0, len(data), PAYLOAD_BYTES)])


class NewFt232h(Ft232h):
    """A module as it is bought, whose blank 93C56 may be written."""

    def __init__(self) -> None:
        super().__init__(None)
        self.words = [0xFFFF] * 128

    def control(self, request: int, value: int, index: int, data: bytes) -> bytes | None:
        if request == 0x90:
            return struct.pack("<H", self.words[index])
        if request == 0x91:
            self.words[index] = value
            if index == len(self.words) - 1:
                checksum = 0xAAAA
                for word in self.words[:-1]:
                    checksum ^= word
                    checksum = (checksum << 1 | checksum >> 15) & 0xFFFF
                report(f"port type {self.words[0] & 0xF}, checksum {'good' if checksum == value else 'bad'}")
        return STATUS if request == 0x05 else b""


class FloodingFt232h(Ft232h):
    """Frames of noise at clock / factor. Like the real thing, it loses what comes while no transfer is queued."""

    def __init__(self, clock_hz: int) -> None:
        super().__init__(None)
        self.registers = {0: 0x494F4E4C, 1: 0x100, 2: 0xA03, 3: clock_hz}
        self.random = np.random.default_rng(1)
        self.pending = bytearray()
        self.started_s = 0.0
        self.index = 0

    @staticmethod
    def packet(kind: int, tag: int, detail: int, index: int, words: bytes) -> bytes:
        body = struct.pack("<IBBBBHHIQ", 0x013B9CD5, kind, 0, 0, tag, 0, len(words) // 4, detail, index) + words
        return body + struct.pack("<I", zlib.crc32(body))

    def bulk_out(self, data: bytes) -> None:
        _, operation, sequence, address, value, _ = struct.unpack("<IBBBII", data)
        if operation == 2:
            self.registers[address] = value
            self.started_s, self.index = time.monotonic(), 0
        self.pending += self.packet(1, sequence, self.registers.get(address, 0), 0, b"")

    def payload(self, read: Read, room: int) -> bytes:
        if self.registers.get(5):
            rate = self.registers[3] / (self.registers[8] & 0xFFF)
            self.index = max(self.index, int((read.submitted_s - self.started_s) * rate) - 1024)
            frames = -((len(self.pending) - room) // 1052)
            if self.index + 256 * frames > (time.monotonic() - self.started_s) * rate:
                return b""
            noise = (self.random.bit_generator.random_raw(128 * max(0, frames)).view(np.int16) >> 4).tobytes()
            for at in range(0, len(noise), 1024):
                self.pending += self.packet(2, self.registers[6] >> 12, 0, self.index, noise[at : at + 1024])
                self.index += 256
        data = bytes(self.pending[:room])
        del self.pending[:room]
        return data

    def bulk_in(self, read: Read) -> bytes | None:
        # A busy chip sends no bare status bytes, which would use up the queued transfers.
        if self.registers.get(5):
            self.answered_s = time.monotonic()
        return super().bulk_in(read)
