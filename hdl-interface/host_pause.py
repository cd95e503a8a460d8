"""Measures on an emulator the longest pause of the USB host that loses no sample."""

import argparse
import os
import struct
import subprocess
import sys
import zlib

CLOCK_HZ = 60e6
SYNC = 0x013B9CD5
HEADER = struct.Struct("<IBBBBHHIQ")
REPLY, COMPLEX = 1, 2
RUN, DECIMATION = 0x05, 0x08
FRAME_SAMPLES = 256
# A loss shows once all that was buffered has come out, on the board and in the terminal: fewer frames than this.
MOST_FRAMES = 640
RESOLUTION = 0.01


class Device:
    def __init__(self, process: subprocess.Popen[str]) -> None:
        self.process = process
        self.line()
        self.usb = open(os.open(self.line(), os.O_RDWR | os.O_NOCTTY), "rb")
        self.sequence = 0

    def line(self) -> str:
        assert self.process.stdout
        return self.process.stdout.readline().strip()

    def stall(self, seconds: float) -> None:
        print(f"stall {round(seconds * CLOCK_HZ)}", file=self.process.stdin, flush=True)
        assert self.line() == "done"

    def write(self, address: int, value: int) -> None:
        self.sequence += 1
        body = struct.pack("<IBBBI", SYNC, 2, self.sequence, address, value)
        os.write(self.usb.fileno(), body + struct.pack("<I", zlib.crc32(body)))
        assert self.packet()[0] == REPLY

    def packet(self) -> tuple[int, int]:
        """Returns the type and the sample index of the next packet, which must be whole."""
        header = self.usb.read(HEADER.size)
        sync, kind, _, _, _, _, words, _, index = HEADER.unpack(header)
        assert sync == SYNC, "bytes were lost"
        body = header + self.usb.read(4 * words)
        assert self.usb.read(4) == struct.pack("<I", zlib.crc32(body)), "a packet is damaged"
        return kind, index


def survives(emulator: str, decimation: int, pause_s: float) -> bool:
    with subprocess.Popen([emulator], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
        device = Device(process)
        with device.usb:
            device.write(DECIMATION, decimation)
            device.write(RUN, 1)
            for frame in range(MOST_FRAMES):
                if device.packet() != (COMPLEX, frame * FRAME_SAMPLES):
                    return False
                if frame == 4:
                    device.stall(pause_s)
            return True


def longest_pause_s(emulator: str, decimation: int) -> float:
    good, bad = 0.0, MOST_FRAMES * FRAME_SAMPLES * decimation / CLOCK_HZ
    if not survives(emulator, decimation, good):
        sys.exit("samples are lost without any pause; raise the decimation")
    assert not survives(emulator, decimation, bad), "the buffers hold more than MOST_FRAMES"
    while bad - good > RESOLUTION * bad:
        middle = (good + bad) / 2
        good, bad = (middle, bad) if survives(emulator, decimation, middle) else (good, middle)
    return good


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("emulator")
    parser.add_argument("--decimation", type=int, default=8)
    parser.add_argument("--at-least-ms", type=float, help="try only this pause, and fail if it loses samples")
    options = parser.parse_args()
    if options.at_least_ms is None:
        print(f"{1e3 * longest_pause_s(options.emulator, options.decimation):.3g} ms")
    elif survives(options.emulator, options.decimation, options.at_least_ms / 1e3):
        print(f"a pause of {options.at_least_ms:g} ms loses nothing")
    else:
        sys.exit(f"a pause of {options.at_least_ms:g} ms loses samples")


if __name__ == "__main__":
    main()
