"""A station that follows a folder for a long time. Usage: folder_trials.py TRIAL -- COMMAND..."""

import cmath
import json
import random
import signal
import struct
import sys
from typing import Any

from reload_trials import Editor
from stations import Page, Rig, wait_for

MANY_FILES = 110_000
OUTSIDE = {"analysis.bands": "1..2 GHz"}


class Followed:
    def __init__(self, rig: Rig) -> None:
        self.rig = rig
        self.files = rig.folder / "files"
        self.files.mkdir()
        self.count = 0
        self.page = Page(rig)

    def start(self, **more: str) -> None:
        keys = {"source.type": "directory", "source.path": str(self.files), "source.settle": "0.05"}
        keys |= {"web.bind": str(self.page.port), "station.stale-after": "1", "spectrum.averages": "32"}
        self.editor = Editor(self.rig, self.page, **(keys | more))
        self.station = self.rig.start([*self.rig.program, "run", str(self.editor.file), "--format=jsonl"])
        wait_for("the page", lambda: "status page" in self.station.log())

    def write(self, count: int, cycles: float = 0.1) -> None:
        """Each file is one frame of a tone in noise."""
        for self.count in range(self.count + 1, self.count + 1 + count):
            tone = [300 * cmath.exp(2j * cmath.pi * cycles * n) for n in range(256 * 32)]
            values = [round(part + random.gauss(0, 1000)) for z in tone for part in (z.real, z.imag)]
            (self.files / "new.part").write_bytes(struct.pack(f"<{len(values)}h", *values))
            (self.files / "new.part").rename(self.files / f"run_{self.count}.ci16")

    def lists(self, mode: str = "schottky") -> list[dict[str, Any]]:
        return [found for found in map(json.loads, self.station.out) if found["mode"] == mode]

    def analyse(self, count: int, cycles: float = 0.1) -> None:
        goal = len(self.lists()) + count
        self.write(count, cycles)
        wait_for("the files' lists", lambda: len(self.lists()) == goal, 60)

    def stacks(self, count: int) -> list[dict[str, Any]]:
        wait_for("the stacks", lambda: len(self.lists("stack")) >= count, 30)
        return self.lists("stack")

    def await_state(self, state: str) -> None:
        wait_for(state, lambda: self.page.health()["source_state"] == state)

    def reload(self, changes: dict[str, str]) -> None:
        self.editor.reload(self.station, changes)


def large(followed: Followed) -> None:
    """All but the last files are done, as after two weeks."""
    with open(followed.files / ".ionlines-progress", "w") as progress:
        for followed.count in range(MANY_FILES):
            file = followed.files / f"run_{followed.count}.ci16"
            file.touch()
            place = {"v": 1, "file": file.name, "bytes": 0, "modified_ms": file.stat().st_mtime_ns // 1_000_000}
            print(json.dumps(place | {"next_sample": 0, "done": True}), file=progress)
    followed.write(100)
    followed.start(**{"station.stale-after": "auto"})
    wait_for("the backlog", lambda: len(followed.lists()) == 100, 60)
    followed.analyse(1)
    assert followed.page.health()["healthy"], followed.station.log()


def refused_bands(followed: Followed) -> None:
    followed.start(**{"source.join": "never"})
    followed.analyse(1)
    followed.await_state("streaming")
    followed.await_state("waiting")
    followed.editor.write(b"analysis.bands = 1..2 GHz")
    followed.station.popen.send_signal(signal.SIGHUP)
    wait_for("the answer", lambda: "eload" in followed.station.log())
    assert "refused" in followed.station.log() and "outside the usable" in followed.station.log()
    followed.analyse(1)


def mended_bands(followed: Followed) -> None:
    """Before the first file, nothing shows that the bands are wrong."""
    followed.start()
    followed.reload(OUTSIDE)
    followed.write(3)
    wait_for("the skips", lambda: followed.page.health()["skipped_files"] == 3)
    followed.reload({"analysis.bands": ""})
    wait_for("the skipped files", lambda: len(followed.lists()) == 3, 30)
    wait_for("health", lambda: followed.page.health()["healthy"])


def stray_file(followed: Followed) -> None:
    (followed.files / "notes.junk").write_text("no recording")
    followed.start()
    wait_for("the problem", lambda: not followed.page.health()["healthy"], 30)
    (followed.files / "notes.junk").unlink()
    wait_for("health", lambda: followed.page.health()["healthy"])


def numbered_injections(followed: Followed) -> None:
    followed.start(**{"stack.injections": "4"})
    followed.analyse(8)
    assert [stack["injections"] for stack in followed.stacks(2)] == [4, 4]


def stacks_off_and_on(followed: Followed) -> None:
    followed.start(**{"stack.injections": "4", "stack.max-shift": "0", "source.join": "never"})
    followed.analyse(3, 0.1)
    followed.reload({"stack.injections": "0"})
    followed.reload({"stack.injections": "4"})
    followed.analyse(4, -0.2)
    [stack] = followed.stacks(1)
    found = [round((line["frequency_hz"] - 10e6) / 102_400, 2) for line in stack["lines"]]
    assert -0.2 in found and 0.1 not in found, found


def stacks_switched_on(followed: Followed) -> None:
    """The files were joined until then."""
    followed.start()
    followed.analyse(2)
    followed.reload({"stack.injections": "3"})
    followed.analyse(3)
    assert [stack["injections"] for stack in followed.stacks(1)] == [3]


def joined_stacks(followed: Followed) -> None:
    followed.start(**{"stack.injections": "2", "source.join": "always"})
    followed.analyse(4)
    followed.await_state("streaming")
    followed.await_state("waiting")
    health = followed.page.health()
    assert not health["healthy"] and health["problems"] == ["no-stacks"], health
    followed.analyse(1)
    assert followed.page.health()["unstacked_lists"] > 0
    followed.reload({"stack.injections": "0"})
    wait_for("health", lambda: followed.page.health()["healthy"])


if __name__ == "__main__":
    with Rig(sys.argv[3:]) as the_rig:
        trials = (large, refused_bands, mended_bands, stray_file)
        trials += (numbered_injections, stacks_off_and_on, stacks_switched_on, joined_stacks)
        the_folder = Followed(the_rig)
        {trial.__name__: trial for trial in trials}[sys.argv[1]](the_folder)
        the_folder.station.stop()
    print("passed")
