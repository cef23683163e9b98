"""How a site's energy adds up, and the matrices of RNAP, a repressor and an activator."""

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from mprasweep import figures as fig
from mprasweep.paper.figures import matrices, site_energy

MUTATIONS = {3: "G", 7: "C", 13: "G"}


def draw(cubes: dict[str, xr.Dataset], scenarios: dict[str, fig.Model]) -> Figure:
    simulated, activation = scenarios["simple_repression"], scenarios["simple_activation"]
    # The built-in LacI matrix is rounded, so its costs are drawn from one that is not.
    is_laci = simulated.settings.factors["repressor"].matrix.name == "laci"
    repression = scenarios.get("unrounded_repression", simulated) if is_laci else simulated
    with fig.Page(142, repression, activation) as page:
        top, bottom = page.body.rows(42, 100)
        box = page.panel(top, "A site's energy is the wild type's, plus the cost of each base")
        site_energy(page, box, repression, "repressor", MUTATIONS)
        factors = (repression, "rnap"), (repression, "repressor"), (activation, "activator")
        matrices(page, page.panel(bottom, "The three matrices"), factors)

        drawn, used = (each.layout.sites["repressor"].matrix for each in (repression, simulated))
        if not np.array_equal(drawn, used):
            scale = simulated.settings.factors["repressor"].matrix_scale
            cost = f"{scale * used.sum() / (3 * len(used)):.2f} {fig.style.KBT}"
            page.note(f"In the LacI matrix that is simulated, a mutation costs {cost} on average.")
    return page.figure
