"""The rooted spanning trees that give the steady state of a graph of states."""

import xarray as xr
from matplotlib.figure import Figure

from mprasweep.figures import Model, Page
from mprasweep.paper.figures import spanning_trees


def draw(cubes: dict[str, xr.Dataset], scenarios: dict[str, Model]) -> Figure:
    with Page(140) as page:
        spanning_trees(page, page.body, scenarios["driven_activation"])
        page.note("E: empty; P: RNAP; A: activator. The root is shaded.")
    return page.figure
