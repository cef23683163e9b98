"""Signal against mutation rate, and footprints under biased spectra."""

import math

import xarray as xr
from matplotlib.figure import Figure

from mprasweep import figures as fig

RATES = 0.04, 0.1, 0.2
SPECTRA = {
    "uniform": "Any substitution",
    "transitions": "Only A ↔ G and C ↔ T",
    "gc_to_at": "Only G → A and C → T",
}


def draw(cubes: dict[str, xr.Dataset]) -> Figure:
    rates, spectra = cubes["mutation_rate"], cubes["mutation_spectrum"]
    cases = fig.pick(spectra["spectrum"], count=6)
    rows = math.ceil(len(cases) / 2)
    with fig.Page(84 + 38 * rows, *cubes.values()) as page:
        top, bottom = page.body.rows(84, 38 * rows)
        left, right = top.columns(2, 3)

        chosen = fig.pick(rates["rate"], *RATES)
        signals = fig.by_region(rates, "signal", *fig.regions_of(rates))
        ax = fig.curves(
            page, page.panel(left), signals, f"{fig.axis_label(rates['rate'])} (per base)"
        )
        fig.mark(ax, signals["repressor"], *chosen)
        examples = fig.examples(rates, "rate", chosen)
        fig.footprints(page, page.panel(right), examples, first=1, shared=True, crop=True)

        biased = fig.cropped(fig.examples(spectra, "spectrum", cases))
        titles = [_title(fig.scenario_at(each), name) for name, each in biased.items()]
        if len(set(titles)) < len(titles):
            titles = list(biased)
        boxes = page.panel(bottom).grid(rows, 2)
        for box, title, example in zip(boxes, titles, biased.values(), strict=False):
            fig.footprint(page, box, example, title, top=fig.tallest(biased.values()))
    return page.figure


def _title(model: fig.Model, name: str) -> str:
    """Words for a case's spectrum, if it is one with a name."""
    words = SPECTRA.get(str(model.settings.library.spectrum), name)
    return f"{words} (not smoothed)" if model.settings.analysis.smoothing == 1 else words
