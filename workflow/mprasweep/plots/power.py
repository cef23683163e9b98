"""The figure of a design: each site's chance of a call, against library size."""

import matplotlib as mpl
import numpy as np
from matplotlib.figure import Figure

from mprasweep.design.power import ALL, Power
from mprasweep.plots import axes, style
from mprasweep.plots.page import Page

_ROW, _TITLE, _COLUMN = 44, 12, 58


def draw_power(power: Power) -> Figure:
    """A row for each site, a column for each mutation rate, and a line for each depth."""
    cube, smallest = power.cube, power.smallest
    sizes, rates, depths = (cube[axis].values for axis in ("size", "rate", "depth"))
    sites = [ALL, *(site for site in power.chances if site != ALL)]
    with Page(_TITLE + _ROW * len(sites), cube, width=max(180, _COLUMN * len(rates))) as page:
        shades = mpl.colormaps["viridis"](np.linspace(0, 0.8, len(depths)))
        for site, row in zip(
            sites, page.body.inset(top=_TITLE).rows(*[1] * len(sites)), strict=True
        ):
            for j, box in enumerate(row.columns(*[1] * len(rates))):
                ax = axes.plain_axes(page, box, "Library size (variants)", "Chance of a call")
                page.text(
                    box.x + 14, box.y + 3, f"{style.shown(site, 16)}, mutation rate {rates[j]:g}"
                )
                value, low, high = (each[:, j] for each in power.chances[site])
                handles = []
                for k, colour in enumerate(shades):
                    ax.fill_between(sizes, low[:, k], high[:, k], color=colour, alpha=0.18, lw=0)
                    handles += ax.plot(sizes, value[:, k], "o-", color=colour, ms=2.5)
                ax.axhline(power.wanted, color=style.GREY, ls="--", lw=0.6)
                if smallest is not None and site == ALL and smallest[1] == j:
                    i, _, k = smallest
                    ax.plot(sizes[i], value[i, k], "*", color=style.RED, ms=9, clip_on=False)
                ax.set_ylim(0, 1.04)
                axes.log_scale(ax, "x")
        labels = [f"depth {depth:g}" for depth in depths]
        page.figure.legend(handles, labels, loc="upper right", ncols=min(len(depths), 5))
        page.text(2, 4, style.shown(cube.title, 45), size=9, weight="bold")
        star = "no design in range is enough" if smallest is None else "star: the smallest design"
        page.note(f"Bands: 95% intervals; dashed: the wanted power; {star}.")
    return page.figure
