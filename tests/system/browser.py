import os
import shutil
from contextlib import contextmanager

from playwright.sync_api import sync_playwright

from support import need


@contextmanager
def opened(file):
    """In Chromium, the page must raise no error, run no user's text, and ask for nothing else."""
    need(chromium := shutil.which("chromium") or shutil.which("chromium-browser"), "needs Chromium")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=chromium, chromium_sandbox=os.geteuid() != 0
        )
        page = browser.new_context(offline=True).new_page()
        problems, requests = [], []
        page.on("pageerror", lambda error: problems.append(error))
        page.on("request", lambda request: requests.append(request.url))
        page.goto(file.as_uri())
        yield page
        assert page.evaluate("window.ran") is None
        assert problems == []
        assert [url.split(":")[0] for url in requests if not url.startswith("data:")] == ["file"]
        browser.close()
