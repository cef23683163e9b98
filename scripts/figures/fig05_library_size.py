"""Signal-to-noise ratio against library size."""

import xarray as xr
from matplotlib.figure import Figure

from mprasweep.cube.reading import footprint_at
from mprasweep.paper.signals import by_region
from mprasweep.plots import style
from mprasweep.plots.curves import curves, mark
from mprasweep.plots.footprints import footprints
from mprasweep.plots.page import Page


def draw(cubes: dict[str, xr.Dataset]) -> Figure:
    sizes, small = cubes["library_size"], cubes["library_size_examples"]
    with Page(84, *cubes.values()) as page:
        left, right = page.body.columns(2, 3)

        ratios = by_region(sizes, "snr", "minus35", "minus10", "repressor")
        ax = curves(page, page.panel(left), ratios, "Library size (variants)", style.SNR, log="xy")
        mark(ax, ratios["repressor"], *small["size"].values.tolist())

        examples = {
            f"{size:,} variants": footprint_at(small, size=size)
            for size in small["size"].values.tolist()
        }
        footprints(page, page.panel(right), examples, first=1, shared=True)
        if sizes.attrs["data"] == "builtin":
            page.note("The published matrices move these signals by 9% in the median, 51% at most.")
    return page.figure
