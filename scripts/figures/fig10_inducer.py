"""An inducible repressor's signal against inducer concentration."""

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from mprasweep import figures as fig
from mprasweep.paper.figures import induced_states, inducer_examples


def draw(cubes: dict[str, xr.Dataset]) -> Figure:
    sweep, few = cubes["inducible_repression"], cubes["inducer_examples"]
    few = few.sel(case=["repressor_low", "repressor_high"])
    (dose,) = fig.pick(sweep["inducer"], 1e-5)
    with fig.Page(122, sweep) as page:
        top, bottom = page.body.rows(56, 66)
        induction = induced_states(page, top, fig.scenario_at(sweep, inducer=dose), "repressor")

        c, d = bottom.columns(2, 3)
        k_active = float(np.mean(induction.k_active))
        signals = fig.by_region(sweep, "signal", "repressor", "noise")
        signals = signals.assign_coords(inducer=signals["inducer"] / k_active)
        xlabel = r"Inducer concentration, $c/K_\mathrm{A}$"
        ax = fig.curves(page, page.panel(c), signals, xlabel, log="x")
        ax.axvline(1, color=fig.style.GREY, lw=0.5, ls=":")

        doses = np.array(inducer_examples(page, page.panel(d), few, "repressor")) / k_active
        for number, case in enumerate(few["case"].values):
            own = fig.by_region(few.sel(case=[case]), "signal")["repressor"]
            fig.mark(ax, own.assign_coords(case=doses[[number]]), doses[number], first=number + 1)
        fig.note_differences(page, sweep, few)
    return page.figure
