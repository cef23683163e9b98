"""The analytic footprint of a constitutive promoter, over the simulated one."""

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from mprasweep.figures import Page, footprint, legend, plain_axes, scenario_at, style
from mprasweep.paper.figures import analytic_footprint


def draw(cubes: dict[str, xr.Dataset]) -> Figure:
    cube = cubes["analytic"]
    with Page(104, *cubes.values()) as page:
        model = scenario_at(cube)
        theory = analytic_footprint(model)
        most = min(max(8, theory.threshold + 3), theory.p_bound.size - 1)
        m = np.arange(most + 1)
        top, bottom = page.body.rows(56, 48)
        left, right = top.columns(1, 1)
        xlabel = "Mutations in the RNAP site, $m$"

        box = page.panel(left, f"Expression falls below its mean from $m^*$ = {theory.threshold}")
        levels = plain_axes(page, box, xlabel, r"$p_\mathrm{bound}$")
        levels.plot(m, theory.p_bound[m], "o-", color=style.BLUE, ms=3)
        levels.axhline(theory.mean, color=style.INK, ls="--", lw=0.7)
        levels.text(most, theory.mean * 1.08, "library mean", ha="right", va="bottom")

        box = page.panel(right, "A mutation at one position brings $m^*$ a step nearer")
        odds = plain_axes(page, box, xlabel, "Probability")
        sides = zip((-0.2, 0.2), theory.chances, (style.GREY, style.BLUE), strict=True)
        handles = [odds.bar(m + side, chances[m], 0.38, color=ink) for side, chances, ink in sides]
        legend(odds, handles, ["that position wild type", "that position mutated"])
        for ax in (levels, odds):
            ax.axvspan(theory.threshold - 0.5, most + 0.6, color=style.PALE, lw=0, zorder=0)
            ax.text(0.98, 0.92, "low bin", transform=ax.transAxes, ha="right")
            ax.set(xticks=m[:: 1 + most // 12], xlim=(-0.6, most + 0.6))

        box = page.panel(
            bottom, "The footprint, simulated (bars: mean of replicates) and analytic (line)"
        )
        mean = cube[["information", "expression_shift"]].mean("replicate")
        ax = footprint(page, box, mean.assign_attrs(regions=model.layout.region_ends))
        ax.plot(
            model.layout.positions,
            theory.information,
            color=style.INK,
            lw=0.9,
            ds="steps-mid",
            clip_on=False,
        )
    return page.figure
