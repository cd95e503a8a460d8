"""Snapshots on a small disk that the journal shares. Usage: snapshot_trials.py TRIAL -- COMMAND...

It mounts that disk, so run it under `unshare --map-root-user --mount`.
"""

import contextlib
import subprocess
import sys
from pathlib import Path

from stations import Page, Process, Rig, wait_for

FUTURE = "list-20990101T000000000Z-000000000007"


def start(rig: Rig, disk: Path, *more: str) -> tuple[Process, Page]:
    page = Page(rig)
    keys = [page.setting, f"snapshot.directory={disk / 'raw'}", "spectrum.averages=64", "snapshot.every=0.1"]
    station = rig.station(*keys, "journal.max-size=100 kB", *more, journal="disk/journal")
    wait_for("a list", lambda: station.out)
    return station, page


def flows(station: Process, lists: int) -> None:
    goal = len(station.out) + lists
    wait_for("more lists", lambda: len(station.out) >= goal or "cannot write the journal" in station.log())
    assert "cannot write the journal" not in station.log(), station.log()


def shared_disk(rig: Rig, disk: Path) -> None:
    """Some fifteen snapshots fill the disk. Then another program takes what they have left."""
    station, page = start(rig, disk)
    flows(station, 30)
    with contextlib.suppress(OSError), open(disk / "other", "wb", buffering=0) as other:
        for _ in range(100):
            other.write(bytes(4096))
    flows(station, 20)
    health = page.health()
    assert health["healthy"] and health["evicted_snapshots"] > 0 and "give way" in station.log(), health
    assert list((disk / "raw").glob("*.sigmf-meta"))
    station.stop()


def filled_disk(rig: Rig, disk: Path) -> None:
    """No new snapshot is due, so the journal itself must have the old one deleted."""
    station, page = start(rig, disk, "snapshot.every=1000")
    wait_for("the snapshot", lambda: list((disk / "raw").glob("*.sigmf-meta")))
    with contextlib.suppress(OSError), open(disk / "other", "wb", buffering=0) as other:
        for _ in range(1000):
            other.write(bytes(4096))
    flows(station, 20)
    assert page.health()["evicted_snapshots"] == 1
    station.stop()


def future(rig: Rig, disk: Path) -> None:
    (disk / "raw").mkdir()
    (disk / f"raw/{FUTURE}.sigmf-data").write_bytes(bytes(130_000))
    (disk / f"raw/{FUTURE}.sigmf-meta").write_text("{}")
    station, _ = start(rig, disk, "snapshot.max-size=600 kB")
    flows(station, 10)
    station.stop()
    assert not list((disk / "raw").glob(f"{FUTURE}*")) and len(list((disk / "raw").glob("*-data"))) == 4


if __name__ == "__main__":
    with Rig(sys.argv[3:]) as the_rig:
        the_disk = the_rig.folder / "disk"
        the_disk.mkdir()
        subprocess.run(["mount", "-t", "tmpfs", "-o", "size=2m", "none", the_disk], check=True)
        try:
            {trial.__name__: trial for trial in (shared_disk, filled_disk, future)}[sys.argv[1]](the_rig, the_disk)
        finally:
            subprocess.run(["umount", "--lazy", the_disk], check=True)
    print("passed")
