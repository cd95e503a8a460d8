"""The status page in headless Chromium, and its routes. Usage: page_trials.py TRIAL [PICTURES] -- COMMAND..."""

import http.client
import json
import os
import shutil
import socket
import subprocess
import sys
import threading
from typing import Any

from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from stations import ROOT, Process, Rig, listens, seqs, wait_for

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


def chromium() -> Any:
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking disable-component-update"
    flags += " disable-sync disable-dev-shm-usage" + (" no-sandbox" if os.geteuid() == 0 else "")
    for flag in flags.split():
        options.add_argument(f"--{flag}")
    # Shows that the page works offline, and keeps the browser's own traffic on this machine.
    options.add_argument("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    return webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options)


def start(rig: Rig, config: str, port: int) -> Process:
    settings = [f"--set=web.bind={port}", f"--set=station.name={NAME}", "--set=run.frames=0"]
    settings.append("--set=source.buffer=60")
    station = rig.start([*rig.program, "run", f"{ROOT}/device-config/{config}.properties", "--format=jsonl", *settings])
    wait_for("a list", lambda: station.out)
    return station


def look_at(browser: Any, expected: str) -> None:
    def text(name: str) -> str:
        return browser.find_element(By.ID, name).get_attribute("textContent")

    def rows() -> list[Any]:
        return browser.find_elements(By.CSS_SELECTOR, "#lines tbody tr")

    def colours(canvas: str) -> int:
        return browser.execute_script(
            "const c = document.querySelector(arguments[0]);"
            "const pixels = c ? c.getContext('2d').getImageData(0, 0, c.width, c.height).data.buffer : [];"
            "return new Set(new Uint32Array(pixels)).size",
            canvas,
        )

    wait_for("the table", lambda: expected in text("lines") and len(rows()) >= 4)
    assert text("station") == NAME and browser.title.startswith(NAME)
    assert not browser.find_elements(By.CSS_SELECTOR, "img, b")
    wait_for("the plots", lambda: all(colours(c) > 3 for c in ("#spectrum canvas", "#waterfall", "#history canvas")))
    wait_for("the health", lambda: "the simulator: streaming" in text("health"))
    assert browser.execute_script("return document.documentElement.scrollWidth <= document.documentElement.clientWidth")

    browser.find_element(By.ID, "pause").click()
    before = text("chosen")
    next(row for row in rows() if row.get_attribute("class") != "chosen").click()
    assert text("chosen") != before
    for _ in range(6):
        browser.find_element(By.ID, "in").click()
    assert " of " in text("count") and rows(), text("count")
    browser.find_element(By.ID, "whole").click()
    assert " of " not in text("count")
    browser.find_element(By.ID, "pause").click()


def page(rig: Rig, screenshots: str = "") -> None:
    with chromium() as browser:
        for config, expected in (("demo", "58Ni28+"), ("transient", "Decay"), ("comb", "131.90")):
            port = rig.port()
            station = start(rig, config, port)
            for name, width, height in (("desktop", 1280, 1150), ("phone", 375, 1650)):
                metrics = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": name == "phone"}
                browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)
                browser.get(f"http://127.0.0.1:{port}/")
                look_at(browser, expected)
                if screenshots:
                    count = len(station.out)
                    wait_for("more lists", lambda: len(station.out) > count + 3)
                    browser.save_screenshot(f"{screenshots}/{config}-{name}.png")
            errors = [entry for entry in browser.get_log("browser") if "/health" not in entry["message"]]
            assert not errors, errors
            station.stop()
            wait_for("the notice", lambda: browser.find_element(By.ID, "state").text == "no connection")
            browser.get("about:blank")
            browser.get_log("browser")


if __name__ == "__main__":
    divide = sys.argv.index("--")
    with Rig(sys.argv[divide + 1 :]) as the_rig:
        {"routes": routes, "page": page}[sys.argv[1]](the_rig, *sys.argv[2:divide])
    print("passed")
