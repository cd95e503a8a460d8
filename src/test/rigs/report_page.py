"""Uses a report in headless Chromium, as a reader would. Usage: report_page.py REPORT.html [PICTURE.png]"""

import sys
from pathlib import Path
from typing import Any

from browser import chromium
from selenium.webdriver import ActionChains
from selenium.webdriver.common.by import By


def frequency_at(browser: Any, pixels: int) -> float:
    """Points at the spectrogram, so far from its middle, and reads the frequency."""
    canvas = browser.find_element(By.ID, "spectrogram")
    browser.execute_script("scrollTo(0, 0)")
    ActionChains(browser).move_to_element_with_offset(canvas, pixels, 0).perform()
    return float(browser.find_element(By.ID, "readout").text.split()[0])


def span(browser: Any) -> float:
    return frequency_at(browser, 200) - frequency_at(browser, -200)


def use(browser: Any, picture: str) -> None:
    whole = span(browser)
    if picture:
        browser.save_screenshot(picture)
    canvas = browser.find_element(By.ID, "spectrogram")
    ActionChains(browser).move_to_element(canvas).click_and_hold().move_by_offset(100, 0).release().perform()
    assert 0 < span(browser) < whole / 5, "a drag does not zoom"
    browser.find_element(By.ID, "reset").click()
    assert span(browser) == whole, "the button does not show all"

    rows = browser.find_elements(By.CSS_SELECTOR, "#lines tbody tr")
    row = rows[len(rows) // 2]
    line_hz = float(row.text.split(" ± ")[0].split()[-1])
    browser.execute_script("arguments[0].click()", row)
    assert abs(frequency_at(browser, 0) - line_hz) < span(browser) / 20 < whole / 20, "a row does not show its line"
    if picture:
        browser.save_screenshot(picture.replace(".png", "-zoom.png"))
    assert not browser.find_elements(By.TAG_NAME, "img"), "a user's text became markup"
    assert not browser.get_log("browser"), "the page logs errors"


def main(page: str, picture: str = "") -> None:
    browser = chromium()
    try:
        browser.set_window_size(1200, 1650)
        browser.get(Path(page).resolve().as_uri())
        use(browser, picture)
    finally:
        browser.quit()
    print("passed")


if __name__ == "__main__":
    main(*sys.argv[1:])
