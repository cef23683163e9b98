import os
import shutil

import numpy as np
from playwright.sync_api import sync_playwright

from support import need, open_cube, run

LABEL = "</script><img src=x onerror='window.ran = 1'><b>bold</b>"
CONFIG = f"""
sweeps:
  a_first: {{scenario: constitutive, replicates: 2, record: []}}
  s:
    label: "{LABEL}"
    scenario: simple_repression
    set: {{analysis.smoothing: 1}}
    axes:
      copies: {{path: factors.repressor.copies, values: [0, 10, 1000], label: "<i>copies</i>"}}
      strain: {{cases: {{"<b>plain</b>": {{}}, weak: {{factors.rnap.energy: -3}}}}}}
    replicates: 3
"""


def test_the_explorer_in_chromium(tmp_path):
    need(chromium := shutil.which("chromium") or shutil.which("chromium-browser"), "needs Chromium")
    (tmp_path / "my.yaml").write_text(CONFIG)
    run("run", "my.yaml", "results/explorer.html", cwd=tmp_path)
    mean = open_cube(tmp_path, "s")["information"].mean("replicate")

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=chromium, chromium_sandbox=os.geteuid() != 0
        )
        page = browser.new_context(offline=True).new_page()
        problems, requests = [], []
        page.on("pageerror", lambda error: problems.append(error))
        page.on("request", lambda request: requests.append(request.url))
        page.goto((tmp_path / "results" / "explorer.html").as_uri())
        page.select_option("#sweep", "a_first")
        assert not page.locator("#footprint").is_visible()
        page.select_option("#sweep", "s")

        def bars():
            return page.evaluate("document.getElementById('footprint').data[0].y")

        np.testing.assert_allclose(bars(), mean[1, 0], rtol=1e-5)
        before = (
            page.locator("#footprint").screenshot(),
            page.locator("#curves > div").last.screenshot(),
        )
        page.locator("#sliders input").first.press("ArrowRight")
        np.testing.assert_allclose(bars(), mean[2, 0], rtol=1e-5)
        assert page.locator("#footprint").screenshot() != before[0]
        assert page.locator("#curves > div").last.screenshot() != before[1]

        assert page.locator("#sweep option:checked").text_content() == LABEL
        assert "<i>copies</i>" in page.locator("#sliders").inner_text()
        assert "<b>plain</b>" in page.locator("#curves .xtick").all_text_contents()
        assert page.evaluate("window.ran") is None
        assert problems == []
        assert [url.split(":")[0] for url in requests] == ["file"]
        browser.close()
