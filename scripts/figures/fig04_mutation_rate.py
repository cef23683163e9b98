"""Signal against mutation rate, and footprints under two biased spectra."""

import xarray as xr
from matplotlib.figure import Figure

from mprasweep.cube.reading import footprint_at
from mprasweep.paper.signals import by_region
from mprasweep.plots.curves import curves, mark
from mprasweep.plots.footprints import cropped, footprint, footprints, tallest
from mprasweep.plots.page import Page

RATES = 0.04, 0.1, 0.2
SPECTRA = {"transitions": "Only A ↔ G and C ↔ T", "gc_to_at": "Only G → A and C → T (not smoothed)"}


def draw(cubes: dict[str, xr.Dataset]) -> Figure:
    rates, spectra = cubes["mutation_rate"], cubes["mutation_spectrum"]
    with Page(122, *cubes.values()) as page:
        top, bottom = page.body.rows(84, 38)
        left, right = top.columns(2, 3)

        signals = by_region(rates, "signal", "rnap", "repressor")
        ax = curves(page, page.panel(left), signals, "Mutation rate (per base)")
        mark(ax, signals["repressor"], *RATES)

        examples = {f"Mutation rate {rate}": footprint_at(rates, rate=rate) for rate in RATES}
        footprints(page, page.panel(right), examples, first=1, shared=True, crop=True)

        biased = cropped(
            {title: footprint_at(spectra, spectrum=name) for name, title in SPECTRA.items()}
        )
        for box, title in zip(page.panel(bottom).columns(1, 1), biased, strict=True):
            footprint(page, box, biased[title], title, top=tallest(biased.values()))
    return page.figure
