"""Log-normal distributions of RNAP and repressor copy numbers."""

from statistics import NormalDist

import numpy as np

from mprasweep.binding.architecture import log_sigma
from mprasweep.plots import curves, style
from mprasweep.plots.page import figure

with figure(height=62) as (page, brief):
    cube = brief.cubes["extrinsic_noise_examples"]
    cvs, factors = [cv for cv in cube.labels("cv") if cv], cube.model().settings.factors
    for box, (name, factor) in zip(page.body.columns(1, 1), factors.items(), strict=True):
        box = page.panel(box, f"Median {factor.copies:,.0f}")
        ax = curves.plain_axes(
            page, box, f"Copies of {style.shown(name)} per cell", "Cumulative probability"
        )
        copies, handles = factor.copies * np.geomspace(1e-4, 1e4, 400), []
        for cv, colour in zip(cvs, (style.BLUE, style.GREEN, style.ORANGE), strict=False):
            normal = NormalDist(np.log(factor.copies), log_sigma(cv))
            handles += ax.plot(copies, list(map(normal.cdf, np.log(copies))), color=colour)
        curves.log_scale(ax, "x")
        curves.legend(ax, handles, [f"CV {cv:g}" for cv in cvs])
    page.note("CV: coefficient of variation.")
