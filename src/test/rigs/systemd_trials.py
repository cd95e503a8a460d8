"""A socket in the place of systemd. Usage: systemd_trials.py TRIAL -- COMMAND..."""

import os
import socket
import sys
import time

from stations import PATIENCE_S, Rig


def listener(name: str) -> socket.socket:
    os.environ |= {"NOTIFY_SOCKET": name, "WATCHDOG_USEC": "400000"}
    manager = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
    manager.bind(name.replace("@", "\0"))
    manager.settimeout(PATIENCE_S)
    return manager


def hear(manager: socket.socket, message: bytes) -> None:
    end_s = time.monotonic() + PATIENCE_S
    while manager.recv(4096) != message:
        assert time.monotonic() < end_s, f"gave up waiting for {message}"


def watchdog(rig: Rig) -> None:
    with listener(str(rig.folder / "notify")) as manager:
        for source in (["source.type=simulator"], ["source.type=directory", f"source.path={rig.folder}"]):
            station = rig.station(*source)
            assert manager.recv(4096) == b"READY=1"
            for _ in range(3):
                hear(manager, b"WATCHDOG=1")
            station.popen.terminate()
            hear(manager, b"STOPPING=1")
            assert station.finish() == 0, station.log()
            heard_for(manager, 0.1)

    # A pipe whose writer hangs is no proper waiting.
    os.mkfifo(rig.folder / "pipe")
    with listener(f"@ionlines-{os.getpid()}") as manager, open(rig.folder / "pipe", "r+b", buffering=0) as pipe:
        rig.station("source.type=file", f"source.path={rig.folder}/pipe", "source.format=ci16")
        assert manager.recv(4096) == b"READY=1"
        assert b"WATCHDOG=1" not in heard_for(manager, 2)
        pipe.write(bytes(32768))
        hear(manager, b"WATCHDOG=1")


def absent(rig: Rig) -> None:
    board = ["source.type=fpga", f"fpga.serial={rig.folder}/no-port", "fpga.samples=serial", "fpga.decimation=1024"]
    station = rig.station(*board, "source.sample-rate=")
    assert station.finish() == 1 and "no-port" in station.log(), station.log()
    with listener(str(rig.folder / "notify")) as manager:
        station = rig.station(*board, "source.sample-rate=")
        hear(manager, b"STATUS=waiting, source reconnecting")
        hear(manager, b"WATCHDOG=1")
        assert "no-port" in station.log() and "Trying again" in station.log(), station.log()
        station.stop()


def first_writer(rig: Rig) -> None:
    """It is waited for, even if the pipe is made anew meanwhile."""
    os.mkfifo(rig.folder / "pipe")
    with listener(str(rig.folder / "notify")) as manager:
        station = rig.station("source.type=file", f"source.path={rig.folder}/pipe", "source.format=ci16")
        hear(manager, b"READY=1")
        assert b"WATCHDOG=1" in heard_for(manager, 3)
        # As a script does that starts the receiver.
        os.unlink(rig.folder / "pipe")
        os.mkfifo(rig.folder / "pipe")
        (rig.folder / "pipe").write_bytes(os.urandom(32768))
        assert station.finish() == 0 and len(station.out) == 4, station.log()


def last_writer(rig: Rig) -> None:
    os.mkfifo(rig.folder / "pipe")
    live = ["source.format=ci16", "source.live=true"]
    station = rig.station("source.type=file", f"source.path={rig.folder}/pipe", *live)
    (rig.folder / "pipe").write_bytes(os.urandom(32768))
    assert station.finish() == 1 and "its writer has ended" in station.log(), station.log()

    (rig.folder / "samples").write_bytes(os.urandom(32768))
    with listener(str(rig.folder / "notify")), open(rig.folder / "samples") as samples:
        station = rig.station("source.type=stdin", *live, stdin=samples)
        assert station.finish() == 1 and "its writer has ended" in station.log(), station.log()


def heard_for(manager: socket.socket, seconds: float) -> list[bytes]:
    time.sleep(seconds)
    messages = []
    manager.setblocking(False)
    try:
        while True:
            messages.append(manager.recv(4096))
    except BlockingIOError:
        manager.settimeout(PATIENCE_S)
        return messages


if __name__ == "__main__":
    with Rig(sys.argv[3:]) as the_rig:
        {trial.__name__: trial for trial in (watchdog, absent, first_writer, last_writer)}[sys.argv[1]](the_rig)
    print("passed")
