"""Signal at two repressors' sites under XOR logic, and their ratio."""

import xarray as xr
from matplotlib.figure import Figure

from mprasweep.cube.reading import footprint_at, scenario_at
from mprasweep.paper.signals import by_region
from mprasweep.plots import style
from mprasweep.plots.curves import curves, mark
from mprasweep.plots.footprints import footprints
from mprasweep.plots.page import Page
from mprasweep.plots.states import states_and_weights

COPIES = 0, 25, 50


def draw(cubes: dict[str, xr.Dataset]) -> Figure:
    sweep, chosen = cubes["double_repression"], cubes["double_repression_examples"]
    with Page(152, *cubes.values()) as page:
        (a, b), (c, d) = (row.columns(1, 1) for row in page.body.rows(70, 82))
        held = scenario_at(sweep, logic="XOR").settings.factors["r2"].copies
        states_and_weights(
            page, page.panel(a, "XOR logic"), scenario_at(chosen, logic="XOR", copies=held)
        )

        xlabel = f"r1 per cell, with {held:g} r2"
        signals = by_region(sweep.sel(logic="XOR"), "signal", "r1", "r2")
        ax = curves(page, page.panel(b), signals, xlabel, each=True)
        mark(ax, signals["r1"], *COPIES)

        ratio = xr.Dataset({"ratio": signals["r1"] / signals["r2"]})
        ax = curves(
            page, page.panel(c), ratio, xlabel, "Signal at r1 over signal at r2", log="y", each=True
        )
        bottom, _ = ax.set_ylim(ax.get_ylim())
        ax.plot([0, held, held], [1, 1, bottom], color=style.INK, ls=":", lw=0.7)
        ax.annotate("1 at equal copies", (0, 1), (0, 3), textcoords="offset points")

        examples = {f"{n} r1 per cell": footprint_at(chosen, logic="XOR", copies=n) for n in COPIES}
        footprints(page, page.panel(d), examples, first=1, shared=True, crop=True)
        page.note("Bins part at the median for the curves, and at the mean for the footprints.")
    return page.figure
