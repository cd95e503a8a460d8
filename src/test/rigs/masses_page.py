"""Reads ReportTest's made-up ions in headless Chromium. Usage: masses_page.py REPORT.html

There are 30 000 ions of 3 MDa, 10 000 of 4.5 MDa, and 10 000 flagged ones of 3.75 MDa, each with a spread of 0.03 MDa.
"""

import re
import sys
from pathlib import Path

from browser import PIXELS, SCREENS, Browser
from report_trials import blue_at, point


def figures(browser: Browser) -> list[float]:
    """Returns the number of ions in view, their mean and their spread."""
    return [float(text) for text in re.findall(r"\d[\d.]*", browser.text("mass-figures").replace("\u202f", ""))]


def use(browser: Browser) -> None:
    summary = browser.text("mass-summary").replace("\u202f", "")
    assert summary == "50000 ions in all lists. Flagged, and left out of the histogram: 10000.", summary
    assert "holds one in" in browser.text("summary"), "the ions must outlast the thinning of their lists"
    count, mean, _ = figures(browser)
    assert count == 40_000 and abs(mean - 3.375) < 0.002, figures(browser)

    light, heavy = (
        max(blue_at(browser, "#mass-histogram", at + step / 200) for step in range(-4, 5)) for at in (0.11, 0.89)
    )
    assert 2.5 < light / heavy < 3.5 and blue_at(browser, "#mass-histogram", 0.5) == 0, (light, heavy)
    trusted_y, flagged_y = browser.script(
        PIXELS
        + "return [1, -1].map(sign => [...pixels.keys()].filter(i => sign * (rgba[4 * i + 2] - rgba[4 * i]) > 99))"
        ".map(dots => dots.reduce((sum, i) => sum + i / c.width, 0) / dots.length / px)",
        "#mass-scatter",
    )
    assert flagged_y > trusted_y + 50, "the flagged ions have less charge, and a colour of their own"
    assert not browser.text("charge-figures"), "all lie in view"
    for canvas in ("#mass-histogram", "#mass-scatter"):
        browser.check_labels(canvas)
    assert browser.fits()

    browser.stroke(*(point(browser, across, 0.5, "#mass-histogram") for across in (0.6, 0.99)))
    count, mean, spread = figures(browser)
    assert count == 10_000 and abs(mean - 4.5) < 0.002 and abs(spread - 0.03) < 0.002, figures(browser)
    browser.press("mass-reset")
    assert figures(browser)[0] == 40_000

    first, *_, jumping, overtone = browser.table()
    assert first["Charge / e"].endswith("± 1.5") and first["Mass / u"].endswith("± 30000"), first
    cells = [jumping[title] for title in ("Jump / Hz", "Jump at / s", "Pulse area")]
    assert cells == ["-12.50 ± 0.50", "0.250 ± 0.010", "0.750 ± 0.020"], jumping
    assert (overtone["Flags"], overtone["Parent / Hz"]) == ("overtone", "10000"), overtone
    assert re.search(r"overtone: .* no ion", browser.text("meanings"))


if __name__ == "__main__":
    with Browser() as the_browser:
        for screen in SCREENS:
            the_browser.open(Path(sys.argv[1]).resolve(), screen)
            the_browser.save("report-masses")
            use(the_browser)
        assert not (errors := the_browser.errors()), errors
    print("passed")
