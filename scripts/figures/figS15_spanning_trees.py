"""The 16 rooted spanning trees that give the square graph's steady state."""

import xarray as xr
from matplotlib.figure import Figure

from mprasweep.plots.graphs import spanning_trees
from mprasweep.plots.page import Page
from mprasweep.simulation.model import Model


def draw(cubes: dict[str, xr.Dataset], scenarios: dict[str, Model]) -> Figure:
    with Page(140) as page:
        spanning_trees(page, page.body, scenarios["driven_activation"])
        page.note("E: empty; P: RNAP; A: activator. The root is shaded.")
    return page.figure
