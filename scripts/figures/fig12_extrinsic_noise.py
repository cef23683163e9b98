"""Signal-to-noise ratio as copy numbers vary from cell to cell."""

import xarray as xr
from matplotlib.figure import Figure

from mprasweep.cube.reading import footprint_at
from mprasweep.paper.signals import by_region
from mprasweep.plots import style
from mprasweep.plots.curves import curves, mark
from mprasweep.plots.footprints import footprints
from mprasweep.plots.page import Page

CVS = 0.2, 2, 100


def draw(cubes: dict[str, xr.Dataset]) -> Figure:
    sweep, chosen = cubes["extrinsic_noise"], cubes["extrinsic_noise_examples"]
    with Page(84, *cubes.values()) as page:
        left, right = page.body.columns(2, 3)

        ratios = by_region(sweep, "snr", "minus35", "minus10", "repressor")
        xlabel = "Coefficient of variation of copy numbers"
        ax = curves(page, page.panel(left), ratios, xlabel, style.SNR, log="x")
        mark(ax, ratios["repressor"], *CVS)

        examples = {
            f"Coefficient of variation {cv}": footprint_at(chosen, energy=-15, cv=cv) for cv in CVS
        }
        footprints(page, page.panel(right), examples, first=1, shared=True, crop=True)
    return page.figure
