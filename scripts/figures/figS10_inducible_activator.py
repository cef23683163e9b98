"""Signals of a promoter with an inducible activator, against inducer concentration."""

import xarray as xr
from matplotlib.figure import Figure

from mprasweep import figures as fig
from mprasweep.paper.figures import induced_states, inducer_examples


def draw(cubes: dict[str, xr.Dataset]) -> Figure:
    sweep, few = cubes["inducible_activation"], cubes["inducer_examples"]
    few = few.sel(case=["activator_low", "activator_high"])
    (dose,) = fig.pick(sweep["inducer"], 1e-7)
    with fig.Page(128, sweep) as page:
        top, bottom = page.body.rows(62, 66)
        induced_states(page, top, fig.scenario_at(sweep, inducer=dose), "activator")

        c, d = bottom.columns(2, 3)
        signals = fig.by_region(sweep, "signal", *fig.regions_of(sweep), "noise")
        ax = fig.curves(page, page.panel(c), signals, log="x")
        doses = inducer_examples(page, page.panel(d), few, "activator")
        for number, case in enumerate(few["case"].values):
            own = fig.by_region(few.sel(case=[case]), "signal", "rnap")["rnap"]
            fig.mark(ax, own.assign_coords(case=[doses[number]]), doses[number], first=number + 1)
        fig.note_differences(page, sweep, few)
    return page.figure
