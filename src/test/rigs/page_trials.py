"""The status page in headless Chromium, and its routes. Usage: page_trials.py TRIAL -- COMMAND..."""

import http.client
import json
import re
import socket
import subprocess
import sys
import threading
import time

from browser import SCREENS, Browser
from reload_trials import Editor
from stations import ROOT, Page, Process, Rig, listens, seqs, wait_for

NAME = "<img src=x onerror=\"document.title='run'\"> </title><b>&amp; \\ ü"


def get(port: int, path: str, method: str = "GET") -> tuple[int, str]:
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=60)
    try:
        connection.request(method, path)
        response = connection.getresponse()
        return response.status, response.read().decode()
    finally:
        connection.close()


def check_metrics(port: int) -> str:
    text = get(port, "/metrics")[1]
    verdict = subprocess.run(["promtool", "check", "metrics"], input=text, text=True, capture_output=True)
    assert verdict.returncode == 0, verdict.stderr
    return text


def routes(rig: Rig) -> None:
    port = rig.port()
    silent = ["source.type=directory", f"source.path={rig.folder}", f"web.bind={port}"]
    waiting = rig.station(*silent)
    wait_for("the server", lambda: listens(port))
    wait_for("waiting", lambda: json.loads(get(port, "/health")[1])["source_state"] == "waiting")
    assert [get(port, path)[0] for path in ("/health", "/api/lines", "/page/view")] == [200, 204, 204]
    check_metrics(port)
    rival = rig.station(f"web.bind={port}", journal="other")
    assert rival.finish() == 2 and "web.bind: cannot listen" in rival.log(), rival.log()
    waiting.stop()

    absent_broker = f"mqtt.url=mqtt://127.0.0.1:{rig.port()}"
    station = rig.station(f"web.bind={port}", f"station.name={NAME}", absent_broker, "source.buffer=60")
    wait_for("a list", lambda: station.out)
    status, latest = get(port, "/api/lines")
    wait_for("the same bytes", lambda: status == 200 and latest in station.out)
    wait_for("a backlog", lambda: json.loads(get(port, "/health")[1])["backlog"].get("mqtt", 0) > 10)
    assert 'ionlines_backlog_lists{station="<img src=x onerror=\\"' in check_metrics(port)
    refused = [("/", "POST"), ("/../pom.xml", "GET"), ("/page/view?from=x", "GET"), ("/page.js", "HEAD")]
    assert [get(port, *request)[0] for request in refused] == [405, 404, 400, 200]

    seq = json.loads(latest)["seq"]
    assert get(port, f"/page/stored?seq={seq}") == (200, latest)
    period = json.loads(get(port, f"/page/period?from_s={int(time.time()) - 3000}")[1])
    assert period["lists"] > seq and period["rows"][0]["seq"] == 0, period
    refused = ["period", "period?from_s=0&seconds=3601", "stored?seq=-1", "stored?seq=999999999", "view?seq=999999999"]
    assert [get(port, f"/page/{path}")[0] for path in refused] == [400, 400, 400, 404, 410]

    # Clients that never finish their request, and others that ask as fast as they can.
    stuck = [socket.create_connection(("127.0.0.1", port)) for _ in range(40)]
    for client in stuck:
        client.send(b"GET / HTTP/1.1\r\n")
    answers: list[int] = []
    askers = [
        threading.Thread(target=lambda: answers.extend(get(port, "/page/view")[0] for _ in range(25))) for _ in range(8)
    ]
    for asker in askers:
        asker.start()
    for asker in askers:
        asker.join()
    assert answers == [200] * 200
    stuck[0].settimeout(60)
    assert stuck[0].recv(1) == b"", "a client that never finishes is dropped"
    station.stop()
    assert seqs(station.out) == list(range(len(station.out))) and not any("gap" in line for line in station.out)

    stale = rig.station(f"web.bind={port}", "spectrum.averages=520", "station.stale-after=0.1")
    wait_for("a list", lambda: stale.out)
    wait_for("a fault", lambda: get(port, "/health")[0] == 503)


def start(rig: Rig, config: str, port: int) -> Process:
    settings = [f"--set=web.bind={port}", f"--set=station.name={NAME}", "--set=run.frames=0"]
    settings.append("--set=source.buffer=60")
    station = rig.start([*rig.program, "run", f"{ROOT}/device-config/{config}.properties", "--format=jsonl", *settings])
    wait_for("a list", lambda: station.out)
    return station


def look_at(browser: Browser, expected: str) -> None:
    wait_for("the table", lambda: expected in browser.text("lines") and len(browser.rows()) >= 4)
    assert browser.text("station") == NAME and browser.driver.title.startswith(NAME)
    assert not browser.script("return document.querySelector('img, b')")
    canvases = ("#spectrum canvas", "#waterfall", "#history canvas")
    wait_for("the plots", lambda: all(browser.colours(canvas) > 3 for canvas in canvases))
    wait_for("the health", lambda: "the simulator: streaming" in browser.text("health"))
    assert "streaming" in browser.text("summary") and browser.on_first_screen("summary")
    assert "bin width" in browser.text("frame") and browser.fits()

    browser.press("pause")
    before = browser.text("chosen")
    browser.click("#lines tbody tr:not(.chosen) td")
    assert browser.text("chosen") != before
    for _ in range(6):
        browser.press("in")
    assert " of " in browser.text("count") and browser.rows(), browser.text("count")
    browser.press("whole")
    assert " of " not in browser.text("count")
    browser.press("live")


def page(rig: Rig) -> None:
    with Browser() as browser:
        for config, expected in (("demo", "58Ni28+"), ("transient", "Decay"), ("comb", "131.90")):
            port = rig.port()
            station = start(rig, config, port)
            for screen in SCREENS:
                browser.open(port, screen)
                look_at(browser, expected)
                browser.save(config)
            assert not (errors := browser.errors()), errors
            browser.press("journal")
            wait_for("the remedy", lambda: "Set journal.directory" in browser.text("notice"))
            station.stop()
            wait_for("the notice", lambda: browser.text("state") == "no connection")
            browser.leave()


def hertz(browser: Browser, name: str) -> float:
    """Returns the first number that the readout gives under a name."""
    return float(re.split(r" (?:±|Hz)", browser.readout()[name])[0].replace("\u202f", ""))


def measure(browser: Browser, station: Process) -> None:
    """The ions are at 9.98 and 10.01 MHz. The span is 102.4 kHz around 10 MHz, in bins of 6.25 Hz."""
    wait_for("the lines", lambda: "bin width 6.25 Hz" in browser.text("frame") and len(browser.rows()) == 2)
    browser.press("pause")
    browser.pick("spectrum", 0.5 - 20 / 102.4)
    assert abs(hertz(browser, "cursor") - 9.98e6) < 20 and "SNR" in browser.readout()["cursor"], browser.readout()
    browser.press("mark")
    browser.pick("spectrum", 0.5 + 10 / 102.4)
    assert abs(hertz(browser, "Δ") - 30e3) < 30, browser.readout()
    assert abs(float(re.search(r"· (\S+) ± \S+ ppm", browser.readout()["Δ"])[1]) - 3006) < 3, browser.readout()
    browser.press("mark")

    browser.pick("waterfall", 0.25)
    assert abs(hertz(browser, "cursor") - 9.9744e6) < 800, browser.readout()
    assert re.search(r"\d\d:\d\d:\d\d", browser.readout()["cursor"]), browser.readout()

    # While the station goes on, the paused frame must give its own bins. These 500 Hz hold 80 of them, and ten columns
    # of the whole span.
    frame = browser.text("frame")
    lists = len(station.out)
    wait_for("later lists", lambda: len(station.out) > lists + 2)
    browser.drag("spectrum", 0.7, 0.8)
    browser.drag("waterfall", 0.4, 0.6)
    browser.press("in")
    wait_for("the waterfall's bins", lambda: browser.waterfall_steps() > 20)
    wait_for("the spectrum's bins", lambda: browser.spectrum_turns() > 30)
    assert (browser.text("frame"), browser.text("notice")) == (frame, ""), (
        frame,
        browser.text("frame"),
        browser.text("notice"),
    )
    browser.press("whole")


def browse(browser: Browser, stored: list[str]) -> None:
    def opened() -> int:
        return int(re.search(r"list (\d+)", browser.text("frame"))[1])

    browser.press("journal")
    wait_for("a stored list", lambda: "stored lines" in browser.text("key"))
    wait_for("the search", lambda: browser.text("notice") == "")
    assert browser.colours("#waterfall") > 3 and browser.fits()
    seq = opened()
    wait_for("a later list", lambda: len(stored) > seq + 1)
    browser.press("next")
    wait_for("the next list", lambda: opened() == seq + 1)
    assert abs(hertz(browser, "cursor") - 10e6) < 51e3
    shown = [float(row.text.split(" ± ")[0].replace("\u202f", "").replace(" ", "")) for row in browser.rows()]
    truth = [line["frequency_hz"] for line in json.loads(stored[seq + 1])["lines"]]
    assert len(shown) == len(truth) and all(abs(a - b) <= 0.5 for a, b in zip(shown, truth)), (shown, truth)
    browser.pick("waterfall", 0.5)
    wait_for("the row's list", lambda: opened() != seq + 1)
    browser.enter("from", "2001-02-03T04:05")
    wait_for("the notice", lambda: "holds no list of this period" in browser.text("notice"))
    assert not browser.rows()
    browser.press("live")
    wait_for("the live list", lambda: "bin width" in browser.text("frame"))


def retune(browser: Browser, editor: Editor, station: Process) -> None:
    wait_for("both lines", lambda: len(browser.rows()) == 2)
    browser.drag("spectrum", 0.55, 0.65)
    editor.reload(station, {"spectrum.length": "8192", "source.center-frequency": "10.005 MHz"})
    wait_for("the new bins", lambda: "bin width 12.5 Hz" in browser.text("frame"))
    assert browser.text("count").startswith("1 of "), "the zoom stays on its frequencies"
    browser.pick("spectrum", (10.01e6 - 10.00512e6) / 10.24e3)
    assert abs(hertz(browser, "cursor") - 10.01e6) < 30, browser.readout()
    assert "flagged list" in browser.text("depth")

    # The ions' second harmonics.
    editor.reload(station, {"source.center-frequency": "20 MHz"})
    wait_for("the new span", lambda: "cursor" in browser.readout() and hertz(browser, "cursor") > 19.9e6)
    assert " of " not in browser.text("count") and browser.colours("#waterfall") > 3

    editor.reload(station, {}, b"<b>bold</b> = 1")
    wait_for("the refusal", lambda: "<b>bold</b>" in browser.text("summary"))
    assert browser.on_first_screen("summary") and browser.fits()
    assert not browser.script("return document.querySelector('b')")


def tools(rig: Rig) -> None:
    web = Page(rig)
    editor = Editor(rig, web, **{"spectrum.length": "16384", "spectrum.averages": "4", "source.buffer": "60"})
    settings = [f"--set={web.setting}", f"--set=journal.directory={rig.folder / 'journal'}"]
    station = rig.start([*rig.program, "run", str(editor.file), "--format=jsonl", *settings])
    wait_for("some lists", lambda: len(station.out) > 3)
    with Browser() as browser:
        for screen in SCREENS:
            browser.open(web.port, screen)
            measure(browser, station)
            browse(browser, station.out)
        retune(browser, editor, station)
        assert not (errors := browser.errors()), errors


if __name__ == "__main__":
    divide = sys.argv.index("--")
    with Rig(sys.argv[divide + 1 :]) as the_rig:
        {"routes": routes, "page": page, "tools": tools}[sys.argv[1]](the_rig)
    print("passed")
