"""The analytic footprint of a constitutive promoter, over the simulated one."""

import numpy as np

from mprasweep.paper.closed_forms import analytic_footprint
from mprasweep.plots import curves, style
from mprasweep.plots.footprints import footprint
from mprasweep.plots.page import figure

MOST = 8

with figure(height=104) as (page, brief):
    cube = brief.cubes["analytic"]
    model = cube.model()
    theory, m = analytic_footprint(model), np.arange(MOST + 1)
    top, bottom = page.body.rows(56, 48)
    left, right = top.columns(1, 1)
    xlabel = "Mutations in the RNAP site, $m$"

    box = page.panel(left, f"Expression falls below its mean from $m^*$ = {theory.threshold}")
    levels = curves.plain_axes(page, box, xlabel, r"$p_\mathrm{bound}$")
    levels.plot(m, theory.p_bound[m], "o-", color=style.BLUE, ms=3)
    levels.axhline(theory.mean, color=style.INK, ls="--", lw=0.7)
    levels.text(MOST, theory.mean * 1.08, "library mean", ha="right", va="bottom")

    box = page.panel(right, "A mutation at one position brings $m^*$ a step nearer")
    odds = curves.plain_axes(page, box, xlabel, "Probability")
    sides = zip((-0.2, 0.2), theory.chances, (style.GREY, style.BLUE), strict=True)
    handles = [odds.bar(m + side, chances[m], 0.38, color=ink) for side, chances, ink in sides]
    curves.legend(odds, handles, ["that position wild type", "that position mutated"])
    for ax in (levels, odds):
        ax.axvspan(theory.threshold - 0.5, MOST + 0.6, color=style.PALE, lw=0, zorder=0)
        ax.text(0.98, 0.92, "low bin", transform=ax.transAxes, ha="right")
        ax.set(xticks=m, xlim=(-0.6, MOST + 0.6))

    box = page.panel(
        bottom, "The footprint, simulated (bars: mean of replicates) and analytic (line)"
    )
    mean = cube.values("information").mean(axis=0)
    shift = cube.values("expression_shift").mean(axis=0)
    ax = footprint(page, box, cube.example()._replace(information=mean, shift=shift))
    ax.plot(
        model.layout.positions,
        theory.information,
        color=style.INK,
        lw=0.9,
        ds="steps-mid",
        clip_on=False,
    )
