"""Log-normal distributions of RNAP and repressor copy numbers."""

from statistics import NormalDist

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from mprasweep.binding.architecture import log_sigma
from mprasweep.cube.reading import scenario_at
from mprasweep.plots import style
from mprasweep.plots.axes import legend, log_scale, plain_axes
from mprasweep.plots.page import Page


def draw(cubes: dict[str, xr.Dataset]) -> Figure:
    cube = cubes["extrinsic_noise_examples"]
    with Page(62) as page:
        cvs = [cv for cv in cube["cv"].values.tolist() if cv]
        factors = scenario_at(cube).settings.factors
        for box, (name, factor) in zip(page.body.columns(1, 1), factors.items(), strict=True):
            box = page.panel(box, f"Median {factor.copies:,.0f}")
            ax = plain_axes(
                page, box, f"Copies of {style.shown(name)} per cell", "Cumulative probability"
            )
            copies, handles = factor.copies * np.geomspace(1e-4, 1e4, 400), []
            colour = style.colours(factors)[name]
            for cv, dash in zip(cvs, ("-", "--", ":"), strict=False):
                normal = NormalDist(np.log(factor.copies), log_sigma(cv))
                handles += ax.plot(
                    copies, list(map(normal.cdf, np.log(copies))), color=colour, ls=dash
                )
            log_scale(ax, "x")
            legend(ax, handles, [f"CV {cv:g}" for cv in cvs])
        page.note("CV: coefficient of variation.")
    return page.figure
