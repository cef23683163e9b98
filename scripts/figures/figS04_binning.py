"""Signal-to-noise ratio for each alphabet, and against the number of expression bins."""

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from mprasweep import figures as fig
from mprasweep.figures import shapes, style

ALPHABETS = {"mutated": "Mutated or not", "bases": "Four bases"}
BINS = 2, 10


def draw(cubes: dict[str, xr.Dataset]) -> Figure:
    cube = cubes["binning"]
    alphabets, regions = cube["alphabet"].values.tolist(), fig.regions_of(cube)
    (usual,), (fewest, *more) = fig.pick(cube["alphabet"], "mutated"), fig.pick(cube["bins"], *BINS)
    points = [*((each, fewest) for each in alphabets), *((usual, bins) for bins in more)]
    with fig.Page(110, cube) as page:
        left, right = page.body.columns(1, 1.3)
        a, b = left.rows(1, 1)

        ax = fig.plain_axes(page, page.panel(a), f"Alphabet, with {fewest} bins", style.SNR)
        ratios = fig.by_region(fig.at(cube, bins=fewest), "snr", *regions)
        ends = ratios.quantile([0.05, 0.95], "replicate")
        width, places = 0.8 / len(regions), np.arange(len(alphabets))
        for i, (region, colour) in enumerate(style.colours(regions).items()):
            x = places + width * (i - (len(regions) - 1) / 2)
            ax.bar(x, ratios[region].mean("replicate"), width, color=colour)
            ax.vlines(x, *ends[region].to_numpy(), color=style.INK, lw=0.7)
        ax.set_xticks(places, [ALPHABETS[name] for name in alphabets])
        ax.set_xlim(-0.5, len(alphabets) - 0.5)
        for place, highest in enumerate(ends.to_dataarray().max(["variable", "quantile"]).values):
            ax.text(place, 1.12 * highest, str(place + 1), **shapes.CIRCLED)
        ax.margins(y=0.2)
        page.note("Bars: mean; whiskers: 90% of replicates.")
        fig.legend(ax, ax.containers, [style.shown(region) for region in regions])

        lines = fig.by_region(fig.at(cube, alphabet=usual), "snr", *regions)
        xlabel = f"{fig.axis_label(cube['bins'])} ({ALPHABETS[usual].lower()})"
        ax = fig.curves(page, page.panel(b), lines, xlabel, style.SNR)
        top = max(lines.values(), key=lambda curve: float(curve.sel(bins=fewest).mean()))
        for bins in (fewest, *more):
            fig.mark(ax, top, bins, first=points.index((usual, bins)) + 1)

        examples = {
            f"{ALPHABETS[alphabet]}, {bins} bins": fig.footprint_at(
                cube, alphabet=alphabet, bins=bins
            )
            for alphabet, bins in points
        }
        fig.footprints(page, page.panel(right), examples, first=1, shared=True)
    return page.figure
