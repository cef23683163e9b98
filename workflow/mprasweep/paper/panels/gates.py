"""The layout that compares AND with OR logic, for two repressors or two activators."""

from collections.abc import Sequence

import xarray as xr

from mprasweep.cube.reading import footprint_at, scenario_at
from mprasweep.paper.signals import by_region
from mprasweep.plots.curves import curves, mark
from mprasweep.plots.footprints import footprints, tallest
from mprasweep.plots.page import Page
from mprasweep.plots.states import states_and_weights

LOGICS = "AND", "OR"


def compare_gates(
    page: Page,
    sweep: xr.Dataset,
    examples: xr.Dataset,
    factors: tuple[str, str],
    copies: Sequence[int],
) -> None:
    """A column for each logic: states; both signals against the first's copies; footprints."""
    varied, fixed = factors
    rows = [page.panel(row).columns(1, 1) for row in page.body.rows(70, 54, 81)]
    top = float(sweep["signal"].sel(logic=list(LOGICS), region=list(factors)).quantile(0.9995))
    bits = tallest(
        footprint_at(examples, logic=logic, copies=n) for logic in LOGICS for n in copies
    )
    for i, (logic, diagram, plot, column) in enumerate(zip(LOGICS, *rows, strict=True)):
        held = scenario_at(sweep, logic=logic).settings.factors[fixed].copies
        page.text(diagram.x + 7, diagram.y + 1.2, f"{logic} logic", size=7.5, weight="bold")
        states_and_weights(
            page, diagram.inset(5, 4), scenario_at(examples, logic=logic, copies=held)
        )

        signals = by_region(sweep.sel(logic=logic), "signal", *factors)
        ax = curves(page, plot, signals, f"{varied} per cell, with {held:g} {fixed}", each=True)
        ax.set_ylim(0, 1.2 * top)
        ax.text(1, 1.04, f"{logic} logic", transform=ax.transAxes, ha="right", weight="bold")
        first = 1 + i * len(copies)
        mark(ax, signals[varied], *copies, first=first)
        chosen = {
            f"{logic}, {n} {varied} per cell": footprint_at(examples, logic=logic, copies=n)
            for n in copies
        }
        footprints(page, column, chosen, first=first, crop=True, top=bits)
