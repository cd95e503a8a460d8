"""Reports in headless Chromium, used as a reader would. Usage: report_trials.py [TRIAL]... -- COMMAND..."""

import json
import re
from pathlib import Path
from typing import Any

from browser import PIXELS, SCREENS, Browser, number, run_trials
from candidate_checks import check_candidates
from scenes import CHARGE_DETECTION, FRAMES, STRONG_ISOMER, TUTORIAL, CrowdedRing, command, keys, record
from stations import ROOT, Rig

CANVASES = ("#spectrogram", "#spectrum")


def make(rig: Rig, *words: Any) -> tuple[Path, list[dict[str, Any]]]:
    """Returns a command's report, and its lists."""
    page = rig.folder / "report.html"
    return page, [json.loads(line) for line in command(rig, *words, "--report", page, "--format=jsonl")]


def two_files(rig: Rig) -> tuple[Path, list[dict[str, Any]]]:
    """In the first, an ion jumps by 600 Hz after 10.3 s. In the second, of another span, one ends after 12.6 s."""
    first = record(rig.folder / "first<img>", 40, [(-2000, 0, 40), (1000, 0, 10.3), (1600, 10.3, 40)])
    second = record(rig.folder / "second", 24, [(-1000, 0, 24), (500, 0, 12.6)], 10.02e6)
    return make(rig, "analyze", first, second, *keys(*FRAMES, "tracks.max-jump=100 ppm"))


def frame_of(browser: Browser, canvas: str) -> dict[str, list[float]]:
    """Finds a plot by its frame, and returns its ends in the window."""
    return browser.script(
        PIXELS + "c.scrollIntoView({block: 'nearest'});"
        "const box = c.getBoundingClientRect(), bottom = c.height - 40 * px;"
        "const inked = (x, y) => rgba[4 * (y * c.width + x) + 3] > 99;"
        "const left = [...Array(c.width).keys()].find(x => [...Array(90).keys()].every(up => inked(x, bottom - up)));"
        "let [right, top] = [left, bottom];"
        "while (inked(right + 1, bottom)) right++;"
        "while (inked(left, top - 1)) top--;"
        "const css = (origin, ends) => ends.map(end => origin + end / px);"
        "return {x: css(box.x, [left + px, right + 1 - px]), y: css(box.y, [top + px, bottom])}",
        canvas,
    )


def point(browser: Browser, across: float, up: float, canvas: str = "#spectrogram") -> dict[str, float]:
    ends = frame_of(browser, canvas)
    (left, right), (top, bottom) = ends["x"], ends["y"]
    return {"x": left + across * (right - left), "y": bottom + up * (top - bottom)}


def read(browser: Browser, across: float, up: float) -> list[float]:
    """Points at the spectrogram, and returns the frequency and the time."""
    browser.mouse("mouseMoved", point(browser, across, up))
    browser.next_frame()
    return [number(part) for part in browser.text("readout").split(", ")[:2]]


def in_view(browser: Browser) -> list[tuple[float, float]]:
    """Returns the ranges of frequency and time, less a fiftieth at each end."""
    return list(zip(read(browser, 0.02, 0.02), read(browser, 0.98, 0.98)))


def blue_at(browser: Browser, canvas: str, across: float) -> int:
    """Counts the blue pixels in a column of a plot."""
    return browser.script(
        PIXELS + "const x = Math.round((arguments[1] - c.getBoundingClientRect().x) * px);"
        "return [...Array(c.height).keys()].map(y => 4 * (y * c.width + x))"
        ".filter(i => rgba[i + 3] > 30 && rgba[i + 2] > rgba[i] + 80).length",
        canvas,
        point(browser, across, 0, canvas)["x"],
    )


def check_zoom(browser: Browser) -> None:
    whole = in_view(browser)
    browser.stroke(point(browser, 0.1, 0.5), point(browser, 0.2, 0.5))
    (low, high), times = in_view(browser)
    assert 0 < high - low < (whole[0][1] - whole[0][0]) / 5 and times == whole[1]
    browser.press("reset")
    assert in_view(browser) == whole
    browser.click_row("lines", 1)
    assert abs(read(browser, 0.5, 0.5)[0] - 10.001e6) < 5


def check_events(browser: Browser, lists: list[dict[str, Any]]) -> None:
    events = [event for found in lists for event in found.get("events", [])]
    rows = browser.table("events")
    jump, end = ([event["type"] for event in events].index(kind) for kind in ("jumped", "disappeared"))
    assert rows[jump]["Daughter"] == str(events[jump]["daughter"]), rows
    for row in (jump, end):
        error_s = number(rows[row]["Time / s"].split("±")[1])
        assert abs(error_s / events[row]["at_sigma_s"] - 1) < 0.06, rows
    for row, at_s, places_hz in ((end, 52.6, [10.0205e6]), (jump, 10.3, [10.001e6, 10.0016e6])) * 2:
        browser.click_row("events", row)
        assert browser.script("return document.getElementById('spectrogram').getBoundingClientRect().top > -1")
        (low_hz, high_hz), (from_s, to_s) = in_view(browser)
        assert all(low_hz < hertz < high_hz for hertz in places_hz) and high_hz - low_hz < 2000, (low_hz, high_hz)
        assert from_s < at_s < to_s and to_s - from_s < 20, (from_s, to_s)
        assert abs(number(browser.text("list-title").split(" at ")[1]) - at_s) < 2, browser.text("list-title")
        assert [line["Track"] for line in browser.chosen()] == [str(events[row]["track"])]


def check_files(browser: Browser) -> None:
    assert "first<img>.sigmf" in browser.text("list-title") and not browser.script("return document.images.length")
    ended = next(row for row in browser.table("events") if row["Event"] == "disappeared")
    assert ended["File"].startswith("second.sigmf") and abs(number(ended["In the file / s"]) - 12.6) < 0.1, ended
    assert [name.split(".")[0] for name in browser.texts("#spectrogram") if "sigmf" in name] == ["first<img>", "second"]
    white_rows = browser.script(
        PIXELS + "const top = c.getBoundingClientRect().y, rows = [...Array(c.height).keys()];"
        "return rows.filter(y => pixels.slice(y * c.width, (y + 1) * c.width).filter(p => p === 0xffffffff).length"
        "  > c.width / 2).map(y => top + y / px)",
        "#spectrogram",
    )
    assert white_rows and all(abs(y - point(browser, 0, 40 / 64)["y"]) < 4 for y in white_rows), white_rows


def check_gap(browser: Browser) -> None:
    assert [blue_at(browser, "#spectrum", across) > 0 for across in (0.1, 0.5, 0.9)] == [True, False, True]


def check_clicks(browser: Browser) -> None:
    # The span is 28 192 Hz from 9 995 904 Hz on.
    daughter = point(browser, (10.0016e6 - 9_995_904) / 28_192, 20.5 / 64)
    browser.stroke(daughter, daughter)
    assert [round(number(row["Frequency / Hz"])) for row in browser.chosen()] == [10_001_600]
    assert browser.text("list-title").startswith("List 20,")


def check_double_click(browser: Browser) -> None:
    whole = in_view(browser)
    browser.press("zoom-in")
    before = browser.text("list-title"), browser.chosen()
    browser.double_click(point(browser, 0.9, 0.9))
    assert (browser.text("list-title"), browser.chosen()) == before and in_view(browser) == whole


def check_phone(browser: Browser) -> None:
    left, right = frame_of(browser, "#spectrogram")["x"]
    assert right - left > 0.75 * SCREENS["phone"][0] and browser.fits(), (left, right)
    for _ in range(9):
        for canvas in CANVASES:
            browser.check_labels(canvas)
        browser.press("zoom-in")


def files(rig: Rig, browser: Browser) -> None:
    page, lists = two_files(rig)
    for check in (check_zoom, check_files, check_gap, check_clicks, check_double_click):
        browser.open(page)
        check(browser)
    for screen in SCREENS:
        browser.open(page, screen)
        browser.save("report-files")
        check_events(browser, lists)
        browser.save("report-event")
    browser.open(page, "phone")
    check_phone(browser)


def stack(rig: Rig, browser: Browser) -> None:
    recording = rig.folder / "injections.sigmf-meta"
    command(rig, "simulate", TUTORIAL, recording, *keys(*STRONG_ISOMER, "simulation.duration=5 s"))
    page, [found] = make(rig, "stack", recording, "-c", TUTORIAL)
    places_hz = {line.get("ion"): line["frequency_hz"] for line in found["lines"]}
    for screen in SCREENS:
        browser.open(page, screen)
        browser.save("report-stack")
        assert [row["Ion"] for row in browser.chosen()] == ["72mGe32+"], browser.table()
        assert browser.text("decay-title").startswith("72mGe32+") and "72mGe32+" in browser.texts("#spectrogram")
        assert abs(read(browser, 0.5, 0.5)[0] - places_hz["72mGe32+"]) < 50
        for canvas in (*CANVASES, "#course"):
            browser.check_labels(canvas)
        low_hz, high_hz = in_view(browser)[0]
        ground = point(browser, 0.02 + 0.96 * (places_hz["72Ge32+"] - low_hz) / (high_hz - low_hz), 0.5)
        browser.stroke(ground, ground)
        assert [row["Ion"] for row in browser.chosen()] == ["72Ge32+"]
        assert browser.text("decay-title").startswith("72Ge32+")


def candidates(rig: Rig, browser: Browser) -> None:
    ring = CrowdedRing(rig)
    page, lists = make(rig, "analyze", ring.recording, *keys(*ring.settings))

    def middle_hz() -> float:
        for _ in range(3):
            browser.press("zoom-in")
        return read(browser, 0.5, 0.5)[0]

    for screen in SCREENS:
        browser.open(page, screen)
        browser.save("report-ring")
        check_candidates(browser, ring, lists[0]["lines"], "#spectrum", middle_hz)


def no_calibration(rig: Rig, browser: Browser) -> None:
    """The lines are no ions of the tutorial's ring, so the places follow from its reference alone."""
    recording = record(rig.folder / "tones", 2, [(-2000, 0, 2)], 243.105e6)
    browser.open(
        make(
            rig,
            "analyze",
            recording,
            "-c",
            TUTORIAL,
            *keys("source.sample-rate=", "source.center-frequency=", "ions.reference-window=1 ppm"),
        )[0]
    )
    assert "by the settings alone" in browser.text("ion-key") and "missing" not in browser.text("ion-key")
    browser.type("ion", "72Ge")
    assert "72Ge32+ h=125, 243.1050 MHz: by the settings alone" in browser.text("ion-hits"), browser.text("ion-hits")


def trap(rig: Rig, browser: Browser) -> None:
    config, recording = ROOT / "device-config/transient.properties", rig.folder / "shots.sigmf-meta"
    settings = keys("run.frames=2", "analysis.bands=218..220 kHz")
    command(rig, "simulate", config, recording, *settings)
    page, lists = make(rig, "analyze", recording, "-c", config, *settings)
    for screen in SCREENS:
        browser.open(page, screen)
        browser.save("report-trap")
        for title, field in (("Amplitude", "amplitude"), ("Phase / rad", "phase_rad")):
            shown = [number(row[title]) for row in browser.table()]
            given = [line[field] for line in lists[0]["lines"]]
            assert len(shown) == len(given) >= 5 and all(abs(a - b) < 1e-3 for a, b in zip(shown, given)), shown
        assert not browser.script("return document.getElementById('masses').offsetHeight")


def single_ions(rig: Rig, browser: Browser) -> None:
    """The simulator's species have 3 and 4 MDa."""
    recording = rig.folder / "shots.sigmf-meta"
    command(rig, "simulate", CHARGE_DETECTION, recording, *keys("run.frames=60"))
    page, lists = make(rig, "analyze", recording, "-c", CHARGE_DETECTION)
    ions = [line for found in lists for line in found["lines"] if "mass_u" in line]
    trusted_u = [line["mass_u"] for line in ions if "flags" not in line]
    for screen in SCREENS:
        browser.open(page, screen)
        browser.save("report-single-ions")
        assert number(browser.text("mass-summary")) == len(ions)
        assert number(browser.text("mass-figures")) == len(trusted_u) > 60
        for canvas in (*CANVASES, "#mass-histogram", "#mass-scatter"):
            browser.check_labels(canvas)
        # The plot reaches a twentieth beyond the lightest and the heaviest.
        between = (0.05 + (3.5e6 - min(trusted_u)) / (max(trusted_u) - min(trusted_u))) / 1.1
        browser.stroke(*(point(browser, across, 0.5, "#mass-histogram") for across in (between, 0.99)))
        figures = browser.text("mass-figures")
        assert number(figures) == sum(mass_u > 3.5e6 for mass_u in trusted_u), figures
        assert abs(float(re.search(r"mean (\S+) MDa", figures)[1]) - 4) < 0.1, figures


def comb(rig: Rig, browser: Browser) -> None:
    """Nothing is computed between the bands."""
    config, recording = ROOT / "device-config/comb.properties", rig.folder / "shots.sigmf-meta"
    settings = keys("run.frames=1", "shot.length=100000", "analysis.bands=95..105 kHz, 125..135 kHz")
    command(rig, "simulate", config, recording, *settings)
    browser.open(make(rig, "analyze", recording, "-c", config, *settings)[0])
    browser.save("report-comb")
    check_gap(browser)


if __name__ == "__main__":
    run_trials(files, stack, candidates, no_calibration, trap, single_ions, comb)
