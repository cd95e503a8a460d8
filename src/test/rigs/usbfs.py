"""A USB device for umockdev, emulated at the level of the kernel's usbfs ioctls, so that real libusb code runs."""

import errno
import os
import struct
import sys
import threading
import time
import traceback
from collections import deque
from typing import NamedTuple

import gi

gi.require_version("UMockdev", "1.0")
from gi.repository import UMockdev  # noqa: E402

SUBMIT, REAP, DISCARD = 0x8038550A, 0x4008550D, 0x550B
CAPABILITIES, GET_DRIVER, DRIVER_IOCTL = 0x8004551A, 0x41045508, 0xC0105512
ACCEPTED = {0x8004550F, 0x80045510, 0x80045505}  # claim, release, set configuration
NODE = "/dev/bus/usb/001/002"
# usbfs_memory_mb, which all processes share, and about what the kernel adds to each transfer.
MEMORY_BYTES, URB_BYTES = 16 << 20, 400
SYSFS = "/sys/devices/usb1/1-1"


def report(text: str) -> None:
    print(f"rig: {text}", file=sys.stderr, flush=True)


def new_testbed() -> UMockdev.Testbed:
    testbed = UMockdev.Testbed.new()
    # Otherwise umockdev refuses the ioctls of every other device, the core's pseudo-terminal among them.
    os.remove(testbed.get_root_dir() + "/ioctl/_default")
    return testbed


class Handler(UMockdev.IoctlBase):
    """Answers a node's ioctls with `ioctl`, which returns a result or minus an error number."""

    def ioctl(self, request: int, argument: UMockdev.IoctlData) -> int:
        raise NotImplementedError

    def do_handle_ioctl(self, client: UMockdev.IoctlClient) -> bool:
        try:
            result = self.ioctl(client.get_request() & 0xFFFFFFFF, client.get_arg())
        except Exception:
            report("FAULT " + traceback.format_exc())
            result = -errno.EIO
        client.complete(max(result, -1), max(-result, 0))
        return True


class Read(NamedTuple):
    urb: UMockdev.IoctlData
    buffer: UMockdev.IoctlData
    length: int
    submitted_s: float


class UsbDevice(Handler):
    """Subclasses give the ids, and `control`, `bulk_in` and `bulk_out`."""

    vendor = product = release = 0
    serial = "0000000000000000a06063c8234e925f"

    def __init__(self) -> None:
        super().__init__()
        self.lock = threading.Lock()
        self.waiting: deque[Read] = deque()
        self.done: deque[UMockdev.IoctlData] = deque()
        self.gone = False
        self.reaps = 0
        self.taken_bytes = 0

    def control(self, request: int, value: int, index: int, data: bytes) -> bytes | None:
        """Returns the answer to a vendor request, or None to stall."""
        raise NotImplementedError

    def bulk_in(self, read: Read) -> bytes | None:
        """Returns the bytes that complete a transfer, or None to leave it waiting."""
        raise NotImplementedError

    def bulk_out(self, data: bytes) -> None:
        raise NotImplementedError

    def command(self, word: str, number: int) -> None:
        raise NotImplementedError

    def power_on(self) -> None:
        raise NotImplementedError

    def description(self) -> str:
        ids = struct.pack("<HHH", self.vendor, self.product, self.release)
        descriptors = bytes([18, 1, 0, 2, 0, 0, 0, 64]) + ids + bytes([1, 2, 3, 1])
        descriptors += bytes([9, 2, 32, 0, 1, 1, 0, 0x80, 250, 9, 4, 0, 0, 2, 0xFF, 0xFF, 0xFF, 0])
        descriptors += bytes([7, 5, 0x81, 2, 0, 2, 0, 7, 5, 0x02, 2, 0, 2, 0])
        text = descriptors.hex().upper()
        properties = ["SUBSYSTEM=usb", "DEVTYPE=usb_device", f"DEVNAME={NODE}", "BUSNUM=001", "DEVNUM=002"]
        attributes = ["busnum=1", "devnum=2", "dev=189:1", "speed=480", "bConfigurationValue=1"]
        lines = [f"P: {SYSFS.removeprefix('/sys')}", f"N: {NODE.removeprefix('/dev/')}={text}"]
        lines += [f"E: {entry}" for entry in properties] + [f"A: {entry}\\n" for entry in attributes]
        return "\n".join([*lines, f"H: descriptors={text}", ""])

    def unplug(self) -> None:
        self.gone = True
        while self.waiting:
            self.finish(self.waiting.popleft().urb, -errno.ESHUTDOWN, 0)

    def finish(self, urb: UMockdev.IoctlData, status: int, length: int) -> None:
        urb.update(4, struct.pack("<i", status))
        urb.update(28, struct.pack("<i", length))
        self.done.append(urb)

    def ioctl(self, request: int, argument: UMockdev.IoctlData) -> int:
        with self.lock:
            if request == REAP:
                return self.reap(argument)
            if self.gone:
                return -errno.ENODEV
            if request == SUBMIT:
                return self.submit(argument.resolve(0, 56))
            if request == DISCARD:
                return self.discard(struct.unpack("<Q", bytes(argument.retrieve()))[0])
            if request == CAPABILITIES:
                argument.resolve(0, 4).update(0, struct.pack("<I", 0x1F))
                return 0
            if request in (GET_DRIVER, DRIVER_IOCTL):
                return -errno.ENODATA
            return 0 if request in ACCEPTED else -errno.ENOTTY

    def reap(self, argument: UMockdev.IoctlData) -> int:
        # libusb reaps until it is told to wait, so an endless source must tell it now and then.
        self.reaps += 1
        if self.reaps % 9 and self.waiting and not self.done:
            data = self.bulk_in(self.waiting[0])
            if data is None:
                time.sleep(0.0005)
            else:
                read = self.waiting.popleft()
                read.buffer.update(0, data)
                self.finish(read.urb, 0, len(data))
        if not self.done:
            return -errno.ENODEV if self.gone else -errno.EAGAIN
        argument.resolve(0, 8).set_ptr(0, self.done.popleft())
        return 0

    def discard(self, address: int) -> int:
        for read in self.waiting:
            if read.urb.client_addr == address:
                self.waiting.remove(read)
                self.finish(read.urb, -errno.ENOENT, 0)
                return 0
        return -errno.EINVAL

    def submit(self, urb: UMockdev.IoctlData) -> int:
        kind, endpoint, length = struct.unpack_from("<BB22xi", bytes(urb.retrieve()))
        lengths = [length, *(read.length for read in self.waiting)]
        if self.taken_bytes + sum(lengths) + URB_BYTES * len(lengths) > MEMORY_BYTES:
            return -errno.ENOMEM
        buffer = urb.resolve(16, length)
        if kind == 3 and endpoint & 0x80:
            self.waiting.append(Read(urb, buffer, length, time.monotonic()))
        elif kind == 3:
            self.bulk_out(bytes(buffer.retrieve()))
            self.finish(urb, 0, length)
        else:
            self.serve_control(urb, buffer)
        return 0

    def serve_control(self, urb: UMockdev.IoctlData, buffer: UMockdev.IoctlData) -> None:
        setup = bytes(buffer.retrieve())
        direction, request, value, index, length = struct.unpack_from("<BBHHH", setup)
        if direction == 0x80 and request == 6:
            text = b"\x09\x04" if value & 0xFF == 0 else self.serial.encode("utf-16-le")
            answer: bytes | None = bytes([len(text) + 2, 3]) + text
        else:
            answer = self.control(request, value, index, setup[8:])
        if answer is None:
            self.finish(urb, -errno.EPIPE, 0)
        elif direction & 0x80:
            buffer.update(8, answer[:length])
            self.finish(urb, 0, len(answer[:length]))
        else:
            self.finish(urb, 0, length)
