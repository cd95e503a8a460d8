"""What the status page and the report both must do with the candidates of a crowded ring."""

import re
from typing import Any, Callable

from browser import Browser
from scenes import CrowdedRing
from selenium.webdriver.common.keys import Keys
from stations import wait_for


def check_candidates(
    browser: Browser, ring: CrowdedRing, lines: list[dict[str, Any]], canvas: str, place_hz: Callable[[], float]
) -> None:
    """`lines` are those of the list that is shown, and `place_hz` reads where a search has led."""
    named = [line for line in lines if "ion" in line]
    unnamed = [line for line in lines if "ion" not in line and "alternatives" not in line]
    absent = [name for name in ring.absent if ring.places(name)]
    assert len(named) > 30 and unnamed
    key = browser.text("ion-key")
    assert f" {len(named)} named" in key and re.search(rf"\? {len(unnamed)} lines? without a name", key), key
    assert int(re.search(r"(\d+) missing", key)[1]) >= len(absent), key
    assert set(absent) & set(browser.texts(canvas)) and "?" in browser.texts(canvas)
    browser.check_labels(canvas)
    assert browser.fits()

    # An ion that is not stored has no line to go by.
    browser.type("ion", absent[0])
    assert "missing" in browser.text("ion-hits") and not browser.table()
    browser.click("#ion-hits button")
    true_hz = ring.places(absent[0])[0][1]
    assert abs(place_hz() / true_hz - 1) < 1e-6, (place_hz(), true_hz)
    wait_for("its name", lambda: absent[0] in browser.texts(canvas))
    browser.check_labels(canvas)

    mass_number, element = re.match(r"(\d+)(\D+)", named[10]["ion"]).groups()
    browser.type("ion", f"{element.lower()}-{mass_number}{Keys.ENTER}")
    assert [row["Ion"] for row in browser.chosen()] == [named[10]["ion"]], browser.table()
    assert {row["Ion"] for row in browser.table()} == {named[10]["ion"]}

    browser.type("ion", element)
    assert browser.text("ion-hits").count(element) > 1 and browser.fits()
    browser.save("search")

    browser.type("ion", "<b>238U")
    assert "No candidate" in browser.text("ion-note") and not browser.text("ion-hits")
    browser.type("ion", "")
    browser.press("expected")
    wait_for("the bare spectrum", lambda: not browser.text("ion-key"))
