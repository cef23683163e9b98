"""An inducible repressor's signal against inducer concentration."""

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from mprasweep.cube.reading import scenario_at
from mprasweep.paper.panels.inducers import induced_states, inducer_examples
from mprasweep.paper.signals import by_region
from mprasweep.plots import style
from mprasweep.plots.curves import curves, mark
from mprasweep.plots.page import Page


def draw(cubes: dict[str, xr.Dataset]) -> Figure:
    sweep = cubes["inducible_repression"]
    with Page(122, sweep) as page:
        top, bottom = page.body.rows(56, 66)
        induction = induced_states(page, top, scenario_at(sweep, inducer=1e-5), "repressor")

        c, d = bottom.columns(2, 3)
        k_active = float(np.mean(induction.k_active))
        signals = by_region(sweep, "signal", "repressor", "noise")
        signals = signals.assign_coords(inducer=signals["inducer"] / k_active)
        ax = curves(
            page, page.panel(c), signals, r"Inducer concentration, $c/K_\mathrm{A}$", log="x"
        )
        ax.axvline(1, color=style.GREY, lw=0.5, ls=":")
        doses = inducer_examples(page, page.panel(d), cubes["inducer_examples"], "repressor")
        mark(ax, signals["repressor"], *(dose / k_active for dose in doses))
    return page.figure
