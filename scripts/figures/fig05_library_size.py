"""Signal-to-noise ratio against library size."""

import xarray as xr
from matplotlib.figure import Figure

from mprasweep import figures as fig
from mprasweep.paper.figures import departure


def draw(cubes: dict[str, xr.Dataset]) -> Figure:
    sizes, small = cubes["library_size"], cubes["library_size_examples"]
    with fig.Page(84, *cubes.values()) as page:
        left, right = page.body.columns(2, 3)

        chosen, xlabel = (
            fig.pick(small["size"], count=4),
            f"{fig.axis_label(sizes['size'])} (variants)",
        )
        ratios = fig.by_region(sizes, "snr")
        ax = fig.curves(page, page.panel(left), ratios, xlabel, fig.style.SNR, log="xy")
        fig.mark(ax, fig.by_region(small, "snr")["repressor"], *chosen)

        examples = fig.examples(small, "size", chosen)
        fig.footprints(page, page.panel(right), examples, first=1, shared=True)
        fig.note_differences(page, sizes, small)
        if sizes.attrs["data"] == "builtin" and not departure("library_size", sizes):
            page.note("The published matrices move these signals by 9% in the median, 51% at most.")
    return page.figure
