"""Signals of a promoter with an inducible activator, against inducer concentration."""

import xarray as xr
from matplotlib.figure import Figure

from mprasweep.cube.reading import scenario_at
from mprasweep.paper.panels.inducers import induced_states, inducer_examples
from mprasweep.paper.signals import by_region
from mprasweep.plots.curves import curves, mark
from mprasweep.plots.page import Page


def draw(cubes: dict[str, xr.Dataset]) -> Figure:
    sweep = cubes["inducible_activation"]
    with Page(128, sweep) as page:
        top, bottom = page.body.rows(62, 66)
        induced_states(page, top, scenario_at(sweep, inducer=1e-7), "activator")

        c, d = bottom.columns(2, 3)
        signals = by_region(sweep, "signal", "rnap", "activator", "noise")
        ax = curves(page, page.panel(c), signals, "Inducer concentration (M)", log="x")
        doses = inducer_examples(page, page.panel(d), cubes["inducer_examples"], "activator")
        mark(ax, signals["rnap"], *doses)
    return page.figure
