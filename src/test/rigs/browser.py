"""Headless Chromium in front of the status page, with a mouse or a finger."""

import base64
import os
import shutil
import time
from pathlib import Path
from typing import Any

from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By

# Width and height in CSS pixels, and the screen's pixels to each.
SCREENS = {"desktop": (1280, 800, 1), "phone": (375, 667, 2)}
# Reads a copy, since the browser warns of a canvas that is read often.
PIXELS = (
    "const c = document.querySelector(arguments[0]) || new OffscreenCanvas(1, 1), px = devicePixelRatio;"
    "const pen = new OffscreenCanvas(c.width, c.height).getContext('2d'); c.getContext('2d'); pen.drawImage(c, 0, 0);"
    "const rgba = pen.getImageData(0, 0, c.width, c.height).data, pixels = new Uint32Array(rgba.buffer);"
)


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


class Browser:
    def __init__(self) -> None:
        self.driver = chromium()
        self.screen = ""

    def __enter__(self) -> "Browser":
        return self

    def __exit__(self, *failure: Any) -> None:
        self.driver.quit()

    def open(self, port: int, screen: str) -> None:
        self.screen = screen
        width, height, scale = SCREENS[screen]
        metrics = {"width": width, "height": height, "deviceScaleFactor": scale, "mobile": screen == "phone"}
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)
        self.driver.execute_cdp_cmd("Emulation.setTouchEmulationEnabled", {"enabled": screen == "phone"})
        self.driver.get(f"http://127.0.0.1:{port}/")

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
        self.driver.find_element(By.ID, button).click()

    def enter(self, field: str, value: str) -> None:
        self.script(
            "const field = document.getElementById(arguments[0]);"
            "field.value = arguments[1]; field.dispatchEvent(new Event('change'))",
            field,
            value,
        )

    def pick(self, plot: str, share: float) -> None:
        self.drag(plot, share, share)

    def drag(self, plot: str, start: float, end: float) -> None:
        """Moves the mouse or a finger near a plot's top, between two shares of the frequency axis."""
        axis, top = self.script(
            "const box = id => document.getElementById(id).getBoundingClientRect();"
            "document.getElementById('panel').scrollIntoView({block: 'nearest'});"
            "return [box('guides'), box(arguments[0]).top]",
            plot,
        )
        shares = [start] if start == end else [start + (end - start) * step / 4 for step in range(5)]
        points = [{"x": axis["left"] + share * axis["width"], "y": top + 10} for share in shares]
        if self.screen == "phone":
            events = [("touchStart", points[:1]), *(("touchMove", [point]) for point in points[1:]), ("touchEnd", [])]
            for kind, touches in events:
                self.driver.execute_cdp_cmd("Input.dispatchTouchEvent", {"type": kind, "touchPoints": touches})
        else:
            moves = [("mouseMoved", point) for point in points[1:]]
            for kind, point in [("mousePressed", points[0]), *moves, ("mouseReleased", points[-1])]:
                self.driver.execute_cdp_cmd("Input.dispatchMouseEvent", {"type": kind, "button": "left", **point})
        # The browser hands over a touch with its next frame.
        self.driver.execute_async_script("requestAnimationFrame(() => requestAnimationFrame(arguments[0]))")

    def save(self, folder: str, name: str) -> None:
        """Saves a picture of the whole page, if there is a folder, once the page has had time to ask for detail."""
        if folder:
            time.sleep(3)
            width, height = SCREENS[self.screen][0], self.script("return document.documentElement.scrollHeight")
            clip = {"x": 0, "y": 0, "width": width, "height": height, "scale": 1}
            shot = self.driver.execute_cdp_cmd("Page.captureScreenshot", {"captureBeyondViewport": True, "clip": clip})
            Path(folder, f"{name}-{self.screen}.png").write_bytes(base64.b64decode(shot["data"]))
