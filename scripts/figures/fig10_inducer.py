"""An inducible repressor's signal against inducer concentration."""

import numpy as np

from mprasweep.paper.panels.inducers import induced_states, inducer_examples
from mprasweep.plots import style
from mprasweep.plots.curves import by_region, curves, mark
from mprasweep.plots.page import figure

with figure(height=122) as (page, brief):
    sweep = brief.cubes["inducible_repression"]
    top, bottom = page.body.rows(56, 66)
    induction = induced_states(page, top, sweep.model(inducer=1e-5), "repressor")

    c, d = bottom.columns(2, 3)
    k_active = float(np.mean(induction.k_active))
    signals = by_region(sweep, "signal", "repressor", "noise")
    signals = {name: curve._replace(x=curve.x / k_active) for name, curve in signals.items()}
    ax = curves(page, page.panel(c), signals, r"Inducer concentration, $c/K_\mathrm{A}$", log="x")
    ax.axvline(1, color=style.GREY, lw=0.5, ls=":")
    doses = inducer_examples(page, page.panel(d), brief.cubes["inducer_examples"], "repressor")
    mark(ax, signals["repressor"], *(dose / k_active for dose in doses), offset=(4, 13))
