"""Log-normal distributions of the factors' copy numbers."""

from statistics import NormalDist

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from mprasweep import figures as fig
from mprasweep.figures import style
from mprasweep.paper.figures import log_sigma

CVS, DASHES = (0.2, 2, 100), ("-", "--", ":")


def draw(cubes: dict[str, xr.Dataset]) -> Figure:
    cube = cubes["extrinsic_noise_examples"]
    cvs = fig.pick(cube["cv"], *CVS)
    factors = fig.scenario_at(cube).settings.factors
    medians = {name: factor.copies for name, factor in factors.items() if factor.copies}
    rows = (len(medians) + 1) // 2
    with fig.Page(62 * rows) as page:
        for box, (name, median) in zip(page.body.grid(rows, 2), medians.items(), strict=False):
            labels = f"Copies of {style.shown(name)} per cell", "Cumulative probability"
            ax = fig.plain_axes(page, page.panel(box, f"Median {median:,g}"), *labels)
            copies, colour = median * np.geomspace(1e-4, 1e4, 400), style.colours(factors)[name]
            for cv, dash in zip(cvs, DASHES, strict=False):
                normal = NormalDist(np.log(median), log_sigma(cv))
                shares = list(map(normal.cdf, np.log(copies))) if cv else copies >= median
                ax.plot(copies, shares, color=colour, ls=dash)
            fig.log_scale(ax, "x")
            fig.legend(ax, list(ax.lines), [f"CV {cv:g}" for cv in cvs])
        page.note("CV: coefficient of variation.")
    return page.figure
