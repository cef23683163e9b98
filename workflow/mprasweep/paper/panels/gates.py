"""The layout that compares AND with OR logic, for two repressors or two activators."""

from collections.abc import Sequence

import xarray as xr

from mprasweep.plots import selection, style
from mprasweep.plots.curves import curves, mark
from mprasweep.plots.footprints import footprints, tallest
from mprasweep.plots.labels import axis_label
from mprasweep.plots.page import Page
from mprasweep.plots.states import states_and_weights
from mprasweep.sweep.cube.reading import at, scenario_at

LOGICS = ["AND", "OR"]


def compare_gates(
    page: Page,
    sweep: xr.Dataset,
    examples: xr.Dataset,
    factors: tuple[str, str],
    copies: Sequence[int],
) -> None:
    """A column each for the `logic` AND and OR: states, signals against `copies`, and footprints.

    The first of the `factors` is varied. `copies` are the preferred ones for the examples.
    """
    varied, fixed = factors
    rows = [page.panel(row).columns(1, 1) for row in page.body.rows(70, 54, 81)]
    top = float(sweep["signal"].sel(logic=LOGICS, region=list(factors)).quantile(0.9995))
    chosen = selection.pick(examples["copies"], *copies)
    shown = {
        each: selection.examples(at(examples, logic=each), "copies", chosen) for each in LOGICS
    }
    bits = tallest(each for own in shown.values() for each in own.values())
    for i, (logic, diagram, plot, column) in enumerate(zip(LOGICS, *rows, strict=True)):
        cube = at(sweep, logic=logic)
        held = scenario_at(cube).settings.factors[fixed].copies
        heading = f"{logic} logic, with {held:,g} of each"
        page.text(diagram.x + 7, diagram.y + 1.2, heading, size=7.5, weight="bold")
        states_and_weights(page, diagram.inset(5, 4), scenario_at(cube, copies=held))

        signals = selection.by_region(cube, "signal", *factors)
        xlabel = f"{axis_label(cube['copies'])}, with {held:,g} {style.shown(fixed)}"
        ax = curves(page, plot, signals, xlabel, each=True)
        ax.set_ylim(0, 1.2 * top or 1)
        ax.text(1, 1.04, f"{logic} logic", transform=ax.transAxes, ha="right", weight="bold")
        first = 1 + i * len(chosen)
        mark(ax, signals[varied], *chosen, first=first)
        titled = {f"{logic}, {title}": each for title, each in shown[logic].items()}
        footprints(page, column, titled, first=first, crop=True, top=bits)
        selection.note_differences(page, cube, at(examples, logic=logic))
