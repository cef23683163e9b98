"""What we draw ourselves for speed, beside the libraries that would draw it slowly."""

import logomaker
import numpy as np
import pandas as pd
import pytest
import seaborn as sns
import xarray as xr
from fontTools import subset
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from mprasweep.plots import fonts, style
from mprasweep.plots.curves import curves
from mprasweep.plots.logos import logo
from mprasweep.plots.page import Page, save


def ink(canvas):
    canvas.draw()
    return 1 - np.asarray(canvas.buffer_rgba())[..., :3] / 255


@pytest.mark.parametrize(
    "look", [{}, {"rotation": 90}, {"weight": "bold", "color": "red"}, {"ha": "right"}]
)
def test_text_stands_where_matplotlib_puts_it(look):
    with Page(30, width=40) as page:
        page.text(20, 15, "−10 box\n \n10⁻³ bits", **look)
        page.text(20, 28, "−10 box", size=10)
        page.text(1, 33, f"Cost ({style.KBT})")
    ours, theirs = ink(page.figure.canvas), ink(FigureCanvasAgg(page.figure))
    assert ours.sum() == pytest.approx(theirs.sum(), rel=0.1)
    ends = [np.argwhere(each > 0.5) for each in (ours, theirs)]
    # Matplotlib's hinting moves each letter by a fraction of a pixel.
    np.testing.assert_allclose(*([e.min(axis=0), e.max(axis=0)] for e in ends), atol=3)


def test_fonts_read_ahead_give_the_same_pdf(tmp_path, monkeypatch):
    monkeypatch.setattr(fonts, "_read_ahead", {})
    with Page(20, width=60) as page:
        page.text(1, 5, f"A fit in {style.KBT}")
        page.text(1, 10, "B", weight="bold")
    reader, paths = subset.load_font, [tmp_path / f"{name}.pdf" for name in "abc"]
    save(page.figure, paths[0])
    fonts.read_ahead()
    ready = sum(map(len, fonts._read_ahead.values()))
    save(page.figure, *paths[1:])
    assert sum(map(len, fonts._read_ahead.values())) < ready
    (content,) = {path.read_bytes() for path in paths}
    assert b"/FontFile2" in content
    assert b"/ToUnicode" in content
    assert subset.load_font is reader


def test_logo_is_logomakers():
    preferences, positions = np.random.default_rng(1).normal(size=(4, 4)), np.arange(-2, 2)
    ours, theirs = (Figure((3, 2)).add_subplot() for _ in range(2))
    logo(ours, positions, preferences)
    table = pd.DataFrame(preferences, positions, list("ACGT"))
    inks = {"A": style.GREEN, "C": style.BLUE, "G": style.ORANGE, "T": style.RED}
    logomaker.Logo(table, ax=theirs, color_scheme=inks, flip_below=False, fade_below=0.6)
    apart = abs(ink(FigureCanvasAgg(ours.figure)) - ink(FigureCanvasAgg(theirs.figure)))
    assert (apart > 0.1).mean() < 0.01


def test_curve_and_band_are_seaborns():
    values = np.random.default_rng(1).random((4, 20))
    values[0, :3], values[1, 5], values[3] = np.nan, np.inf, np.nan
    lines = xr.Dataset({"rnap": (("copies", "replicate"), values)}, {"copies": [5, 1, 3, 2]})
    with Page(50) as page:
        ours = curves(page, page.body, lines, "Copies")
    theirs = Figure().add_subplot()
    sns.lineplot(lines.to_dataframe(), x="copies", y="rnap", errorbar=("pi", 90), ax=theirs)
    np.testing.assert_allclose(ours.lines[0].get_xydata(), theirs.lines[0].get_xydata())
    np.testing.assert_allclose(
        *(ax.collections[0].get_paths()[0].vertices for ax in (ours, theirs))
    )
