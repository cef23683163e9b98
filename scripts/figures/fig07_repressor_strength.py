"""Signal against the repressor's binding energy and copy number."""

import xarray as xr
from matplotlib.figure import Figure

from mprasweep.cube.reading import footprint_at
from mprasweep.paper.signals import by_region
from mprasweep.plots.curves import curves, mark
from mprasweep.plots.footprints import footprints
from mprasweep.plots.page import Page
from mprasweep.plots.style import KBT, number

ENERGIES = -20, -10


def draw(cubes: dict[str, xr.Dataset]) -> Figure:
    energies, copies = cubes["repressor_energy"], cubes["repressor_copies"]
    chosen = cubes["repressor_copies_examples"]
    with Page(128, *cubes.values()) as page:
        (a, b), (c, d) = (row.columns(2, 3) for row in page.body.rows(1, 1))

        signals = by_region(energies, "signal", "rnap", "repressor", "noise")
        ax = curves(page, page.panel(a), signals, f"Repressor binding energy ({KBT})")
        mark(ax, signals["repressor"], *ENERGIES)
        examples = {
            f"Binding energy {number(e)} {KBT}": footprint_at(energies, energy=e) for e in ENERGIES
        }
        footprints(page, page.panel(b), examples, first=1, shared=True, crop=True)

        signals = by_region(copies, "signal", "rnap", "repressor", "noise")
        ax = curves(page, page.panel(c), signals, "Repressors per cell")
        points = chosen["signal"].sel(region="repressor")
        mark(ax, points, *points["copies"].values, first=3)
        examples = {
            f"Repressors per cell: {n}": footprint_at(chosen, copies=n)
            for n in chosen["copies"].values.tolist()
        }
        footprints(page, page.panel(d), examples, first=3, shared=True, crop=True)
    return page.figure
