"""Headless Chromium in front of the status page or a report, with a mouse or a finger."""

import base64
import os
import re
import shutil
import sys
from pathlib import Path
from typing import Any, Callable

from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from stations import Rig, wait_for

# Width and height in CSS pixels, and the screen's pixels to each.
SCREENS = {"desktop": (1280, 800, 1), "phone": (375, 667, 2)}
PICTURES = os.environ.get("PICTURES", "")
# Reads a copy, since the browser warns of a canvas that is read often.
PIXELS = (
    "const c = document.querySelector(arguments[0]) || new OffscreenCanvas(1, 1), px = devicePixelRatio;"
    "const pen = new OffscreenCanvas(c.width, c.height).getContext('2d'); c.getContext('2d'); pen.drawImage(c, 0, 0);"
    "const rgba = pen.getImageData(0, 0, c.width, c.height).data, pixels = new Uint32Array(rgba.buffer);"
)
# Notes where each text on a canvas stands, but for mere signs, in CSS pixels.
NOTE_LABELS = """
const pens = CanvasRenderingContext2D.prototype, {fillText, clearRect} = pens;
const width = Object.getOwnPropertyDescriptor(HTMLCanvasElement.prototype, 'width');
Object.defineProperty(HTMLCanvasElement.prototype, 'width', {...width, set(value) {
  this.labels = [];
  width.set.call(this, value);
}});
pens.clearRect = function(...box) { this.canvas.labels = []; clearRect.apply(this, box); };
pens.fillText = function(text, x, y, most = Infinity) {
  const size = this.measureText(text), squeeze = Math.min(1, most / size.width);
  const corners = [[x - squeeze * size.actualBoundingBoxLeft, y - size.actualBoundingBoxAscent],
                   [x + squeeze * size.actualBoundingBoxRight, y + size.actualBoundingBoxDescent]]
      .map(([x, y]) => this.getTransform().transformPoint({x, y}));
  const ends = axis => corners.map(corner => corner[axis] / devicePixelRatio).sort((a, b) => a - b);
  if (/[\\w?]/.test(text)) (this.canvas.labels ||= []).push({text: String(text), x: ends('x'), y: ends('y')});
  fillText.apply(this, arguments);
};
"""
# In one go, since a live page may move between a look at a button and a click on its place.
CLICK = """
const target = document.querySelector(arguments[0]);
if (!target) return false;
target.scrollIntoView({block: 'nearest', inline: 'nearest'});
const box = target.getBoundingClientRect();
const hit = document.elementFromPoint(box.x + box.width / 2, box.y + box.height / 2);
return target.contains(hit) && !target.disabled && (target.click(), true);
"""


def chromium() -> Any:
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking disable-component-update"
    flags += " disable-sync disable-dev-shm-usage" + (" no-sandbox" if os.geteuid() == 0 else "")
    # Taking a picture would hide them for a moment, and so change the plots' width.
    flags += " hide-scrollbars" if PICTURES else ""
    for flag in flags.split():
        options.add_argument(f"--{flag}")
    # Shows that the page works offline, and keeps the browser's own traffic on this machine.
    options.add_argument("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    return webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options)


class Browser:
    def __init__(self) -> None:
        self.driver = chromium()
        self.driver.execute_cdp_cmd("Page.addScriptToEvaluateOnNewDocument", {"source": "{" + NOTE_LABELS + "}"})
        self.screen = ""

    def __enter__(self) -> "Browser":
        return self

    def __exit__(self, *failure: Any) -> None:
        self.driver.quit()

    def open(self, page: int | Path, screen: str = "desktop") -> None:
        """Takes a station's port, or a report."""
        self.screen = screen
        width, height, scale = SCREENS[screen]
        metrics = {"width": width, "height": height, "deviceScaleFactor": scale, "mobile": screen == "phone"}
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)
        self.driver.execute_cdp_cmd("Emulation.setTouchEmulationEnabled", {"enabled": screen == "phone"})
        self.driver.get(page.as_uri() if isinstance(page, Path) else f"http://127.0.0.1:{page}/")

    def leave(self) -> None:
        self.driver.get("about:blank")
        self.errors()

    def errors(self) -> list[Any]:
        """Returns the console's new messages. A station that is short of processor time may answer /health with 503."""
        return [entry for entry in self.driver.get_log("browser") if "/health" not in entry["message"]]

    def script(self, code: str, *arguments: Any) -> Any:
        return self.driver.execute_script(code, *arguments)

    def text(self, name: str) -> str:
        return self.script("return document.getElementById(arguments[0]).textContent", name).replace("\xa0", " ")

    def rows(self) -> list[Any]:
        return self.driver.find_elements(By.CSS_SELECTOR, "#lines tbody tr")

    def table(self, name: str = "lines") -> list[dict[str, str]]:
        """Returns each row's cells by their headings, and its class."""
        titles, *rows = self.script(
            "return [...document.getElementById(arguments[0]).rows]"
            ".map(row => [row.className, ...[...row.cells].map(cell => cell.textContent)])",
            name,
        ) or [[]]
        return [dict(zip(["class", *titles[1:]], row)) for row in rows]

    def chosen(self, name: str = "lines") -> list[dict[str, str]]:
        return [row for row in self.table(name) if row["class"] == "chosen"]

    def labels(self, canvas: str) -> list[dict[str, Any]]:
        return self.script("return document.querySelector(arguments[0])?.labels || []", canvas)

    def texts(self, canvas: str) -> list[str]:
        return [label["text"] for label in self.labels(canvas)]

    def check_labels(self, canvas: str) -> None:
        """No text covers another or leaves the canvas, and both axes have two numbers at least."""
        labels, size = self.script(
            "const c = document.querySelector(arguments[0]); return [c.labels, {x: c.clientWidth, y: c.clientHeight}]",
            canvas,
        )
        for i, label in enumerate(labels):
            assert all(label[axis][0] > -1 and label[axis][1] < size[axis] + 1 for axis in "xy"), (canvas, label)
            for other in labels[:i]:
                apart = any(min(label[a][1], other[a][1]) - max(label[a][0], other[a][0]) < 1 for a in "xy")
                assert apart, (canvas, label, other)
        numbers = [label for label in labels if re.fullmatch(r"[-+\d.:e]+", label["text"])]
        below = [label for label in numbers if label["y"][0] > size["y"] - 38]
        beside = [label for label in numbers if label not in below and label["x"][1] < 90]
        assert len(below) >= 2 and len(beside) >= 2, (canvas, [label["text"] for label in labels])

    def faded(self, name: str) -> bool:
        return self.script(
            "for (let e = document.getElementById(arguments[0]); e; e = e.parentElement)"
            "  if (getComputedStyle(e).opacity < 1) return true;"
            "return false",
            name,
        )

    def readout(self) -> dict[str, str]:
        cells = self.script("return [...document.getElementById('readout').children].map(cell => cell.textContent)")
        return {name: text.replace("\xa0", " ") for name, text in zip(cells[::2], cells[1::2])}

    def fits(self) -> bool:
        return self.script("return document.documentElement.scrollWidth") <= SCREENS[self.screen][0]

    def on_first_screen(self, name: str) -> bool:
        box = self.driver.find_element(By.ID, name).rect
        return box["height"] > 0 and box["y"] + box["height"] < SCREENS[self.screen][1]

    def colours(self, canvas: str) -> int:
        return self.script(PIXELS + "return new Set(pixels).size", canvas)

    def waterfall_steps(self) -> int:
        """Counts the changes of colour along the newest row, right of the time axis."""
        return self.script(
            PIXELS + "const row = pixels.slice((7 * c.width + 70) * px, (7 * px + 1) * c.width);"
            "return row.filter((colour, x) => colour !== row[x + 1]).length",
            "#waterfall",
        )

    def spectrum_turns(self) -> int:
        """Counts the peaks and dips in the upper edge of the blue curve."""
        tops = self.script(
            PIXELS + "const blue = i => rgba[4 * i + 3] > 99 && rgba[4 * i + 2] > rgba[4 * i] + 50;"
            "return [...Array(c.width).keys()].map(x => [...Array(c.height).keys()].find(y => blue(y * c.width + x)))",
            "#spectrum canvas",
        )
        tops = [top for top in tops if top is not None]
        rises = [b > a for a, b in zip(tops, tops[1:]) if abs(b - a) > 1]
        return sum(a != b for a, b in zip(rises, rises[1:]))

    def press(self, button: str) -> None:
        self.click(f"#{button}")

    def click(self, selector: str) -> None:
        """Clicks the element as soon as a user could."""
        wait_for(selector, lambda: self.script(CLICK, selector))

    def click_row(self, table: str, number: int) -> None:
        self.click(f"#{table} tbody tr:nth-child({number + 1}) td")

    def type(self, field: str, keys: str) -> None:
        """Types over what the field holds."""
        self.driver.find_element(By.ID, field).send_keys(Keys.CONTROL, "a", Keys.NULL, Keys.BACKSPACE, keys)

    def enter(self, field: str, value: str) -> None:
        self.script(
            "const field = document.getElementById(arguments[0]);"
            "field.value = arguments[1]; field.dispatchEvent(new Event('change'))",
            field,
            value,
        )

    def pick(self, plot: str, share: float) -> None:
        self.drag(plot, share, share)

    def point_on(self, plot: str, share: float) -> dict[str, float]:
        """Returns a point of the status page's plots, at a share of the frequency axis."""
        axis, box = self.script(
            "const box = id => document.getElementById(id).getBoundingClientRect();"
            "document.getElementById('panel').scrollIntoView({block: 'nearest'});"
            "return [box('guides'), box(arguments[0])]",
            plot,
        )
        return {"x": axis["left"] + share * axis["width"], "y": box["top"] + box["height"] / 2}

    def drag(self, plot: str, start: float, end: float) -> None:
        self.stroke(self.point_on(plot, start), self.point_on(plot, end))

    def stroke(self, start: dict[str, float], end: dict[str, float], clicks: int = 1) -> None:
        """Moves the mouse or a finger from one point to another, which may be the same."""
        steps = range(1 if start == end else 5)
        points = [{axis: start[axis] + (end[axis] - start[axis]) * step / 4 for axis in "xy"} for step in steps]
        if self.screen == "phone":
            events = [("touchStart", points[:1]), *(("touchMove", [point]) for point in points[1:]), ("touchEnd", [])]
            for kind, touches in events:
                self.driver.execute_cdp_cmd("Input.dispatchTouchEvent", {"type": kind, "touchPoints": touches})
        else:
            moves = [("mouseMoved", point) for point in points[1:]]
            for kind, point in [("mousePressed", points[0]), *moves, ("mouseReleased", points[-1])]:
                self.mouse(kind, point, button="left", clickCount=clicks)
        self.next_frame()

    def double_click(self, point: dict[str, float]) -> None:
        for clicks in (1, 2):
            self.stroke(point, point, clicks)

    def mouse(self, kind: str, point: dict[str, float], **more: Any) -> None:
        self.driver.execute_cdp_cmd("Input.dispatchMouseEvent", {"type": kind, **point, **more})

    def next_frame(self) -> None:
        """The browser hands over a touch or a move with its next frame."""
        self.driver.execute_async_script("requestAnimationFrame(() => requestAnimationFrame(arguments[0]))")

    def save(self, name: str) -> None:
        """Saves a picture of the whole page, if the variable PICTURES names a folder."""
        if PICTURES:
            width, height = SCREENS[self.screen][0], self.script("return document.documentElement.scrollHeight")
            clip = {"x": 0, "y": 0, "width": width, "height": height, "scale": 1}
            shot = self.driver.execute_cdp_cmd("Page.captureScreenshot", {"captureBeyondViewport": True, "clip": clip})
            Path(PICTURES, f"{name}-{self.screen}.png").write_bytes(base64.b64decode(shot["data"]))


def number(text: str) -> float:
    """Returns the first number of a cell or a readout."""
    found = re.search(r"\((\S+) ± \S+\)(e\S+)|(-?\d[\d.]*(?:e[-+]?\d+)?)", text.replace("\u202f", ""))
    return float("".join(found.groups("")))


def run_trials(*trials: Callable[[Rig, Browser], None]) -> None:
    """Runs those that the command line names, or else all, in one browser. No script of a page may fail."""
    divide = sys.argv.index("--")
    by_name = {trial.__name__: trial for trial in trials}
    with Browser() as browser:
        for name in sys.argv[1:divide] or by_name:
            with Rig(sys.argv[divide + 1 :]) as rig:
                by_name[name](rig, browser)
                assert not (errors := [entry for entry in browser.errors() if entry["source"] != "network"]), errors
                browser.leave()
    print("passed")
