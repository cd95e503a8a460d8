"""Takes sources through the table in docs/operation.md. Usage: health_trials.py SOURCE[:STATE]... -- COMMAND...

Sources that are named together run side by side. The word rare_triggers names a trial of a board that waits.
"""

import json
import re
import sys
import time
from concurrent.futures import ThreadPoolExecutor

from stations import ROOT, Page, Rig, epics_environment, listens, wait_for
from troubled_sources import SOURCES, Source, TriggeredFpga

STATES = ["absent", "silent", "garbage", "slow"]
ENDS = "the run ends"
# Longer than a source counts as streaming after its last block.
HELD_S = 4.5
MAJOR = "2"
MONITOR = """
import epics
pv = epics.PV("RIG:HEARTBEAT", callback=lambda severity, **rest: print(severity))
while True:
    epics.poll(0.2)
"""


def table(heading: str) -> dict[str, list[str]]:
    rows = re.search(rf"^\| {heading} \|.*\n.*\n((?:\|.*\n)+)", (ROOT / "docs/operation.md").read_text(), re.M)[1]
    cells = [[cell.strip() for cell in row.split("|")[1:-1]] for row in rows.splitlines()]
    return {row[0].strip("`"): row[1:] for row in cells}


def names(cell: str) -> list[str]:
    return re.findall(r"`(.*?)`", cell)


class Trial:
    def __init__(self, rig: Rig, kind: type[Source]) -> None:
        self.page = Page(rig)
        port = rig.port()
        sinks = {"web.bind": str(self.page.port), "epics.prefix": "RIG", "epics.bind": str(port)}
        self.source = kind(rig, self.page, sinks)
        wait_for("a list", lambda: self.source.station.out)
        self.monitor = rig.start([sys.executable, "-u", "-c", MONITOR], env=epics_environment(port))

    def holds(self, problems: list[str], seconds: float) -> bool:
        """Tells whether the station has just these problems for so long."""
        end_s = time.monotonic() + seconds
        while True:
            status, text = self.page.answer("/health")
            health = json.loads(text)
            assert status == (200 if health["healthy"] else 503)
            if health["healthy"] == bool(problems) or health.get("problems", problems) != problems:
                return False
            if time.monotonic() >= end_s:
                return True
            time.sleep(0.1)

    def recovers(self) -> None:
        station = self.source.station
        seen = len(station.out)
        wait_for("a useful list", lambda: any(json.loads(line)["averages"] > 0 for line in station.out[seen:]))
        wait_for("health", lambda: self.holds([], 0) and self.monitor.out[-1:] == ["0"])

    def shows(self, problem: str, before: dict[str, int]) -> None:
        # A problem that came and went would not do.
        wait_for(f"{problem} to last", lambda: self.holds([problem], HELD_S), 60)
        health, metrics = self.page.health(), self.page.get("/metrics")
        assert any(health[name] > before[name] for name in names(table("Problem")[problem][1])), health
        assert 'ionlines_healthy{station="rig"} 0' in metrics, metrics
        assert f'ionlines_problem{{station="rig",problem="{problem}"}} 1' in metrics, metrics
        wait_for("the alarm", lambda: self.monitor.out[-1:] == [MAJOR])
        assert re.search(rf"WARN Not healthy \({problem}\): .*; ", self.source.station.log())

    def goes_through(self, state: str, expected: str) -> None:
        if expected == ENDS:
            self.source.enter(state)
            self.source.station.finish()
            assert re.search(r"^(ionlines:|WARN) .*; ", self.source.station.err[-1]), self.source.station.log()
            return
        self.recovers()
        before = self.page.health()
        self.source.enter(state)
        if expected == "healthy":
            wait_for("lasting health", lambda: self.holds([], 3 * self.source.stale_s + HELD_S), 60)
        for problem in names(expected):
            self.shows(problem, before)
        self.source.enter("sound")
        self.recovers()


def rare_triggers(program: list[str]) -> None:
    with Rig(program) as rig:
        page = Page(rig)
        board = TriggeredFpga(rig, page, {"web.bind": str(page.port)})
        wait_for("samples", lambda: listens(page.port) and page.health()["source_state"] == "streaming")
        for shots in (1, 2):
            time.sleep(board.stale_s + 2.5)
            assert page.health()["healthy"], page.health()
            board.trigger()
            wait_for("the shot", lambda: len(board.station.out) == shots)
        board.station.stop()


def run(program: list[str], wanted: str) -> None:
    if wanted == "rare_triggers":
        return rare_triggers(program)
    name, _, only = wanted.partition(":")
    with Rig(program) as rig:
        trial = Trial(rig, SOURCES[name])
        cells = [(state, cell) for state, cell in zip(STATES, table("Source")[name]) if only in ("", state)]
        for state, expected in sorted(cells, key=lambda cell: cell[1] == ENDS):
            if expected != "-":
                trial.goes_through(state, expected)
                print(f"{name}, {state}: {expected}", flush=True)
        if name == "HackRF":
            # Killing the emulator would leave its station behind.
            print("term", file=trial.source.station.popen.stdin, flush=True)
            assert trial.source.station.finish() == 0
        elif listens(trial.page.port):
            trial.source.station.stop()


if __name__ == "__main__":
    split = sys.argv.index("--")
    assert set(table("Source")) == set(SOURCES)
    with ThreadPoolExecutor(len(SOURCES)) as pool:
        list(pool.map(lambda wanted: run(sys.argv[split + 1 :], wanted), sys.argv[1:split]))
    print("passed")
