import numpy as np
import xarray as xr
from browser import opened

import motifs
import mprasweep
from mprasweep.analysis.metrics import smooth
from mprasweep.config import builtin
from support import STUDY_NAMES, run, write_study


def test_the_report_in_chromium(tmp_path):
    run(*write_study(tmp_path), cwd=tmp_path)
    bits = xr.load_dataset(tmp_path / "my study" / "study.nc")["information"]
    with opened(tmp_path / "my study" / "report.html") as page:
        assert "gone.csv" in page.locator("#unused").inner_text()
        assert page.locator("#quality .xtick text").all_text_contents()[1] == "1.10"
        assert page.locator("#promoter option").all_text_contents() == list(STUDY_NAMES)
        for promoter, condition in ((0, 0), (1, 1)):
            page.select_option("#promoter", index=promoter)
            page.select_option("#condition", index=condition)
            bars = page.evaluate("document.getElementById('footprint').data[0].y")
            np.testing.assert_allclose(bars, smooth(bits[promoter, condition].values, 3), rtol=1e-5)
        assert "RNAP" in page.locator("#sites").inner_text()
        page.locator("#all tbody tr", has_text="repressor").first.click()
        assert page.locator("#promoter option:checked").text_content() == STUDY_NAMES[0]
        assert "+IPTG <b>" in page.locator("#heatmap .ytick").all_text_contents()
        assert not page.locator("#naming").is_visible()
        assert "No table has a warning" in page.locator("#warned").inner_text()


def test_the_report_shows_warnings(tmp_path):
    mprasweep.write_dataset("constitutive", tmp_path / "free.csv")
    (tmp_path / "samples.csv").write_text("file,promoter,condition\nfree.csv,free,LB\n")
    run("study", "samples.csv", "--tss", 90, "--out", ".", cwd=tmp_path)
    with opened(tmp_path / "report.html") as page:
        assert "check --tss" in page.locator("#warned tbody tr", has_text="free.csv").inner_text()


def test_the_report_shows_a_named_site_with_its_logos(tmp_path):
    counts = {"<b>LacI": (100 * np.exp(-builtin.matrix("laci")[0])).round()}
    file = motifs.write_jaspar(counts, tmp_path / "known.jaspar")
    for name in ("constitutive", "simple_repression"):
        mprasweep.write_dataset(name, tmp_path / f"{name}.csv")
    rows = "constitutive.csv,free,LB\nsimple_repression.csv,lac,LB\n"
    (tmp_path / "samples.csv").write_text(f"file,promoter,condition\n{rows}")
    run("study", "samples.csv", "--tss", 115, "--motifs", file, "--out", ".", cwd=tmp_path)
    with opened(tmp_path / "report.html") as page:
        assert not page.locator("#logos").is_visible()
        page.locator("#factors tbody tr", has_text="<b>LacI").click()
        assert page.evaluate("document.getElementById('logos').naturalWidth") > 1000
        assert "<b>LacI (repressor)" in page.locator("#sites").inner_text()
        assert page.locator("#footprint .annotation").all_text_contents().count("<b>LacI") == 1
