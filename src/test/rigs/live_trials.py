"""The status page while things happen to its station. Usage: live_trials.py [TRIAL]... -- COMMAND..."""

import json
import re
import subprocess
import sys
from pathlib import Path
from typing import Any

from browser import SCREENS, Browser, number, run_trials
from candidate_checks import check_candidates
from reload_trials import Editor
from scenes import CHARGE_DETECTION, FRAMES, STRONG_ISOMER, TUTORIAL, CrowdedRing, keys, record
from stations import Broker, Page, Process, Rig, listens, wait_for

TONES = [(-2000, 0, 999), (1000, 0, 999)]


def follow_folder(rig: Rig, port: int, *settings: str) -> Process:
    """Starts a station on the rig's folder `files`."""
    (rig.folder / "files").mkdir(exist_ok=True)
    (rig.folder / "folder.properties").write_text("source.type = directory\nsource.path = files\nsource.settle = 0.2")
    given = keys(f"web.bind={port}", f"journal.directory={rig.folder / 'journal'}", *(settings or FRAMES))
    station = rig.start([*rig.program, "run", str(rig.folder / "folder.properties"), "--format=jsonl", *given])
    wait_for("the server", lambda: listens(port))
    return station


def drop(rig: Rig, station: Process, at: str, seconds: int, **more: Any) -> int:
    """Puts a recording into the folder, and returns the number of its last list once that is out."""
    count = len(station.out) + seconds
    meta = record(rig.folder / f"at-{at.replace(':', '')}", seconds, TONES, at=at, **more)
    for file in (meta.with_suffix(".sigmf-data"), meta):
        file.rename(rig.folder / "files" / file.name)
    wait_for("the file's lists", lambda: len(station.out) == count)
    return json.loads(station.out[-1])["seq"]


def shown(browser: Browser) -> int:
    found = re.search(r"list (\d+)", browser.text("frame"))
    return int(found[1]) if found else -1


def open_journal(browser: Browser) -> None:
    wait_for("a list", lambda: shown(browser) >= 0)
    browser.press("journal")
    wait_for("the search", lambda: "stored lines" in browser.text("key") and not browser.text("notice"))


def disabled(browser: Browser, button: str) -> bool:
    return browser.script("return document.getElementById(arguments[0]).disabled", button)


def period_start(browser: Browser) -> str:
    return browser.script("return document.getElementById('from').value")[11:]


def first_list(rig: Rig, browser: Browser) -> None:
    port = rig.port()
    station = follow_folder(rig, port)
    browser.open(port)
    wait_for("the notice", lambda: browser.text("notice") == "No list yet. The source is waiting.")
    drop(rig, station, "12:00:00", 1)
    wait_for("the list", lambda: shown(browser) == 0 and not browser.text("notice"))


def burst(rig: Rig, browser: Browser) -> None:
    page = Page(rig)
    port = page.port
    station = follow_folder(rig, port)
    browser.open(port)
    for minute in range(3):
        last = drop(rig, station, f"12:0{minute}:00", 50)
        wait_for("the burst's last list", lambda: shown(browser) == last)
        assert "plots end" not in browser.text("frame")
        assert json.loads(page.get("/page/waterfall"))["rows"][0]["seq"] == last
    for screen in SCREENS:
        browser.open(port, screen)
        wait_for("the history", lambda: browser.labels("#history canvas"))
        assert "at-120200.sigmf" in browser.text("frame") and browser.fits()
        browser.save("page-folder")


def restart(rig: Rig, browser: Browser) -> None:
    port = rig.port()
    station = follow_folder(rig, port)
    last = drop(rig, station, "12:00:00", 3)
    browser.open(port)
    wait_for("the list", lambda: shown(browser) >= 0)
    station.stop()
    wait_for("the silence", lambda: browser.text("state") == "no connection")
    station = follow_folder(rig, port)
    wait_for("the notice", lambda: "has restarted" in browser.text("notice"))
    assert browser.faded("spectrum") and browser.faded("lines") and not browser.faded("notice")
    browser.save("page-restart")
    drop(rig, station, "12:01:00", 1)
    wait_for("the new run", lambda: shown(browser) == last + 1 and not browser.text("notice"))
    assert not browser.faded("spectrum")


def stop(rig: Rig, browser: Browser) -> None:
    page = Page(rig)
    station = rig.station(page.setting, "spectrum.averages=100", "source.buffer=60")
    wait_for("a list", lambda: station.out)
    browser.open(page.port)
    wait_for("the stream", lambda: "streaming" in browser.text("summary") and shown(browser) >= 0)
    station.stop()
    wait_for("the silence", lambda: browser.text("state") == "no connection")
    assert "streaming" not in browser.text("summary") + browser.text("health") and browser.faded("spectrum")
    assert "does not answer" in browser.text("summary")


def stacks(rig: Rig, browser: Browser) -> None:
    page = Page(rig)
    settings = [page.setting, f"journal.directory={rig.folder / 'journal'}", "source.buffer=60", *STRONG_ISOMER]
    settings += ["stack.injections=10", "simulation.duration=", "run.frames=0"]
    station = rig.start([*rig.program, "run", str(TUTORIAL), "--format=jsonl", *keys(*settings)])

    def check(table: list[dict[str, str]], seq: int) -> None:
        wait_for("its print", lambda: len(station.out) > seq)
        found = json.loads(station.out[seq])
        given = [line["half_life_s"] for line in found["lines"] if "half_life_s" in line]
        cells = [number(row["Half-life / s"]) for row in table if row["Half-life / s"]]
        assert found["mode"] == "stack" and len(cells) == len(given) > 0, table
        assert all(abs(cell / half_life - 1) < 0.05 for cell, half_life in zip(cells, given)), (cells, given)

    wait_for("a list", lambda: station.out)
    for screen in SCREENS:
        browser.open(page.port, screen)
        seq = wait_for("a stack", lambda: [i for i, line in enumerate(station.out) if '"mode":"stack"' in line])[-1]
        wait_for("a later frame", lambda: shown(browser) > seq)
        browser.press("pause")
        assert number(browser.text("stack-title")) >= seq and browser.fits()
        check(browser.table("stack-lines"), int(number(browser.text("stack-title"))))
        browser.save("page-stack")
        open_journal(browser)
        browser.enter("marks", str(seq))
        wait_for("the stored stack", lambda: shown(browser) == seq)
        check(browser.table(), seq)
        browser.save("page-stored-stack")


def history(rig: Rig, browser: Browser) -> None:
    page = Page(rig)
    editor = Editor(rig, page, **{"spectrum.length": "4096", "spectrum.averages": "8", "source.buffer": "60"})
    station = rig.start([*rig.program, "run", str(editor.file), "--format=jsonl", *keys(page.setting)])
    wait_for("some lists", lambda: len(station.out) > 2)
    browser.open(page.port)
    wait_for("the history", lambda: browser.labels("#history canvas"))
    editor.reload(station, {"spectrum.length": "2048", "spectrum.averages": "16"})
    first = wait_for("the new frames", lambda: [line for line in station.out if "reconfigured" in line])[0]
    reload_at = json.loads(first)["time"][11:19]

    def goes_on() -> bool:
        last = [text for text in browser.texts("#history canvas") if re.fullmatch(r"[\d:]{8}", text)][-1]
        return last > reload_at or last[:2] < reload_at[:2] == "23"

    wait_for("the history to go on", goes_on)
    assert f"settings changed at {reload_at}" in browser.text("chosen"), browser.text("chosen")
    assert len(browser.chosen()) == 1 or "not in this list" in browser.text("chosen")
    browser.save("page-history")


def check_ends(browser: Browser, last: int) -> None:
    """The journal opens on the first list of its last row, which here is two before the last."""
    for seq in (last - 1, last):
        browser.press("next")
        wait_for("the next list", lambda: shown(browser) == seq)
    browser.script("for (let i = 0; i < 3; i++) document.getElementById('next').click()")
    assert disabled(browser, "next")
    browser.press("previous")
    wait_for("the list before the last", lambda: shown(browser) == last - 1)


def check_period(browser: Browser, last: int) -> None:
    browser.press("previous")
    wait_for("the previous list", lambda: shown(browser) == last - 3)
    for seconds in ("600", "60", "3600"):
        browser.enter("seconds", seconds)
        wait_for("the search", lambda: not browser.text("notice"))
        assert shown(browser) == last - 3 and period_start(browser) == "12:00"
    browser.enter("seconds", "60")
    browser.press("next")
    wait_for("the period to follow", lambda: period_start(browser) == "12:20")
    assert shown(browser) == last - 2


def check_marks(browser: Browser, last: int) -> None:
    """Neither the flagged list nor the restart's first is the first of its row."""
    assert "Flags in this period: gap." in browser.text("depth"), browser.text("depth")
    assert "restarted at 12:00:20" in browser.text("depth") and "flagged list" in browser.text("depth")
    assert "12:00:05 gap" in browser.text("marks") and "12:00:20 restart" in browser.text("marks")
    browser.check_labels("#spectrum canvas")
    browser.save("page-journal")
    browser.pick("waterfall", 0.5)
    wait_for("the flagged list", lambda: shown(browser) == 5 and browser.text("flags") == "gap")


def check_double_click(browser: Browser, last: int) -> None:
    browser.press("in")
    browser.double_click(browser.point_on("waterfall", 0.5))
    browser.press("next")
    wait_for("the list after the one that was open", lambda: shown(browser) == last - 1)
    assert " of " not in browser.text("count")


def check_pause(browser: Browser, last: int) -> None:
    browser.script("document.getElementById('pause').click()")
    assert shown(browser) == last - 2 and "stored lines" in browser.text("key")
    # Until the station has answered, the live frame is as old as the visit to the journal.
    script = (
        "document.getElementById('live').click(); return getComputedStyle(document.getElementById('drawn')).opacity"
    )
    assert float(browser.script(script)) < 1
    wait_for("the live list", lambda: shown(browser) == last and not browser.faded("spectrum"))


def journal(rig: Rig, browser: Browser) -> None:
    port = rig.port()
    station = follow_folder(rig, port)
    drop(rig, station, "12:00:00", 10, hole_s=5.5)
    station.stop()
    station = follow_folder(rig, port)
    drop(rig, station, "12:00:20", 5)
    last = drop(rig, station, "12:20:00", 3)
    for check in (check_ends, check_period, check_marks, check_double_click, check_pause):
        browser.open(port)
        open_journal(browser)
        check(browser, last)
    browser.open(port, "phone")
    open_journal(browser)
    check_marks(browser, last)
    assert browser.fits()


def candidates(rig: Rig, browser: Browser) -> None:
    ring, port = CrowdedRing(rig), rig.port()
    station = follow_folder(rig, port, *ring.settings)
    wait_for("both lists", lambda: len(station.out) == 2)
    lines = json.loads(station.out[1])["lines"]
    for screen in SCREENS:
        browser.open(port, screen)
        wait_for("the history", lambda: shown(browser) == 1 and browser.labels("#history canvas"))
        browser.save("page-ring")
        check_candidates(browser, ring, lines, "#spectrum canvas", lambda: number(browser.readout()["cursor"]))


def single_ions(rig: Rig, browser: Browser) -> None:
    page = Page(rig)
    settings = keys(page.setting, f"journal.directory={rig.folder / 'journal'}", "run.frames=0", "source.buffer=60")
    station = rig.start([*rig.program, "run", str(CHARGE_DETECTION), "--format=jsonl", *settings])
    wait_for("a list", lambda: station.out)
    # In one go with the look, so that it is this list which is held.
    hold = "return /Jump at/.test(lines.textContent) && /overtone/.test(lines.textContent) && (pause.click(), true)"
    for screen in SCREENS:
        browser.open(page.port, screen)
        wait_for("a shot with a jump and an overtone", lambda: browser.script(hold))
        seq = shown(browser)
        wait_for("its print", lambda: len(station.out) > seq)
        lines, rows = json.loads(station.out[seq])["lines"], browser.table()
        for title, field, sigma in (
            ("Mass / u", "mass_u", "mass_u_sigma"),
            ("Charge / e", "charge", "charge_sigma"),
            ("Jump / Hz", "jump_hz", "jump_sigma_hz"),
            ("Jump at / s", "jump_s", "jump_sigma_s"),
        ):
            for line, row in zip(lines, rows, strict=True):
                cell = row.get(title)
                assert abs(number(cell) - line[field]) <= line[sigma] / 10 if field in line else not cell, (line, row)
        assert re.search(r"overtone: .* no ion", browser.text("meanings")) and browser.fits()
        browser.check_labels("#spectrum canvas")
        browser.save("page-single-ions")


def phone(rig: Rig, browser: Browser) -> None:
    """At 245 MHz, the labels of a narrow range are long."""
    port = rig.port()
    drop(rig, follow_folder(rig, port), "12:00:00", 3, center_hz=245e6)
    browser.open(port, "phone")
    wait_for("the history", lambda: browser.labels("#history canvas"))
    browser.check_labels("#history canvas")
    for _ in range(12):
        browser.check_labels("#spectrum canvas")
        browser.drag("spectrum", 0.15, 0.85)


def broker(rig: Rig, browser: Browser) -> None:
    page, mosquitto = Page(rig), Broker(rig)
    station = rig.station(page.setting, mosquitto.setting, "source.buffer=60")
    wait_for("a list", lambda: station.out)
    browser.open(page.port)
    wait_for("the broker's place", lambda: "mqtt" in browser.text("health"))
    mosquitto.stop()
    wait_for("the backlog", lambda: re.search(r"Lists waiting: [^·]*mqtt \d{3}", browser.text("summary")))
    seq = shown(browser)
    wait_for("lists all the same", lambda: shown(browser) > seq and not browser.faded("spectrum"))
    mosquitto.start()
    wait_for("the backlog to go", lambda: "mqtt" not in browser.text("summary") and browser.text("state") == "running")


def device(rig: Rig, browser: Browser) -> None:
    page = Page(rig)
    settings = {"source.type": "hackrf", "source.center-frequency": "245 MHz", "source.sample-rate": "8 MS/s"}
    settings |= {"ddc.decimation": "32", "spectrum.length": "1024", "spectrum.averages": "64"}
    editor = Editor(rig, page, **settings, **{"hackrf.external-clock": "true"})
    usb = ["umockdev-wrapper", sys.executable, "-B", str(Path(__file__).with_name("usb_rig.py")), "hackrf", "--"]
    run = [*rig.program, "run", str(editor.file), "--format=jsonl", *keys(page.setting)]
    station = rig.start([*usb, *run], stdin=subprocess.PIPE)

    def tell(word: str) -> None:
        print(word, file=station.popen.stdin, flush=True)

    try:
        wait_for("a list", lambda: station.out)
        browser.open(page.port)
        wait_for("the stream", lambda: "streaming" in browser.text("summary") and shown(browser) >= 0)
        tell("clock 0")
        wait_for(
            "the lost lock", lambda: "Lock: unlocked" in browser.text("summary") and "unlocked" in browser.text("flags")
        )
        tell("clock 1")
        wait_for("the lock", lambda: "unlocked" not in browser.text("summary") + browser.text("flags"))
        tell("unplug")
        wait_for("the notice", lambda: "The source is reconnecting. This list is old." == browser.text("notice"))
        assert "reconnecting" in browser.text("summary") and browser.faded("spectrum")
        seq = shown(browser)
        tell("replug")
        wait_for(
            "new lists", lambda: shown(browser) > seq and not browser.text("notice") and not browser.faded("spectrum")
        )
        assert "Source outages" in browser.text("summary") and "flagged list" in browser.text("depth")
    finally:
        # Killing the emulator would leave its station behind.
        tell("term")
        station.finish()


if __name__ == "__main__":
    run_trials(
        first_list, burst, restart, stop, stacks, history, journal, candidates, single_ions, phone, broker, device
    )
