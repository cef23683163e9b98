"""Signals of a promoter with an inducible activator, against inducer concentration."""

from mprasweep.paper.panels.inducers import induced_states, inducer_examples
from mprasweep.plots.curves import by_region, curves, mark
from mprasweep.plots.page import figure

with figure(height=128) as (page, brief):
    sweep = brief.cubes["inducible_activation"]
    top, bottom = page.body.rows(62, 66)
    induced_states(page, top, sweep.model(inducer=1e-7), "activator")

    c, d = bottom.columns(2, 3)
    signals = by_region(sweep, "signal", "rnap", "activator", "noise")
    ax = curves(page, page.panel(c), signals, "Inducer concentration (M)", log="x")
    doses = inducer_examples(page, page.panel(d), brief.cubes["inducer_examples"], "activator")
    mark(ax, signals["rnap"], *doses)
