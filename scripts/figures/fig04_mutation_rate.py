"""Signal against mutation rate, and footprints under two biased spectra."""

import xarray as xr
from matplotlib.figure import Figure

from mprasweep.cube.reading import footprint_at
from mprasweep.paper.signals import by_region
from mprasweep.plots.curves import curves, mark
from mprasweep.plots.footprints import footprint, footprints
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
        footprints(page, page.panel(right), examples, first=1, shared=True)

        for box, (name, title) in zip(
            page.panel(bottom).columns(1, 1), SPECTRA.items(), strict=True
        ):
            footprint(page, box, footprint_at(spectra, spectrum=name), title)
    return page.figure
