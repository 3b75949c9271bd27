"""Makes view.png: `python docs/pictures/view.py`. It needs the `test` extra and Chromium."""

import re
import subprocess
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

from rte_ros.benchmarks.view import QUIET_BROWSER, find_browser

DEMO = ["rte", "demo", "--method", "stride", "--speed", "1", "--stay"]

with subprocess.Popen(DEMO, stdout=subprocess.PIPE, text=True) as demo, sync_playwright() as tools:
    try:
        address = next(found[0] for line in demo.stdout if (found := re.search(r"http\S+", line)))
        browser = tools.chromium.launch(executable_path=find_browser(), args=QUIET_BROWSER)
        page = browser.new_page(viewport={"width": 1280, "height": 800})
        page.goto(address)
        expect(page.locator("#state")).to_have_text("Walking to waypoint 3 of 3", timeout=300_000)
        page.wait_for_timeout(1500)
        expect(page.locator("#alarm")).to_be_hidden()
        page.screenshot(path=Path(__file__).with_suffix(".png"))
    finally:
        demo.terminate()
        demo.communicate()
