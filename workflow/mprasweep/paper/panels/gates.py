"""The layout that compares AND with OR logic, for two repressors or two activators."""

from collections.abc import Sequence

from mprasweep.cube.reading import Cube
from mprasweep.plots.curves import by_region, curves, mark
from mprasweep.plots.footprints import footprints
from mprasweep.plots.page import Page
from mprasweep.plots.states import states_and_weights

LOGICS = "AND", "OR"


def compare_gates(
    page: Page, sweep: Cube, examples: Cube, factors: tuple[str, str], copies: Sequence[int]
) -> None:
    """A column for each logic: states; both signals against the first's copies; footprints."""
    varied, fixed = factors
    rows = [page.panel(row).columns(1, 1) for row in page.body.rows(70, 54, 81)]
    for i, (logic, diagram, plot, column) in enumerate(zip(LOGICS, *rows, strict=True)):
        held = sweep.model(logic=logic).settings.factors[fixed].copies
        page.text(diagram.x + 7, diagram.y + 1.2, f"{logic} logic", size=7.5, weight="bold")
        states_and_weights(page, diagram.inset(5, 4), examples.model(logic=logic, copies=held))

        signals = by_region(sweep, "signal", *factors, logic=logic)
        ax = curves(page, plot, signals, f"{varied} per cell, with {held:g} {fixed}", each=True)
        first = 1 + i * len(copies)
        mark(ax, examples.curve("signal", varied, logic=logic), *copies, first=first)
        chosen = {
            f"{logic}, {n} {varied} per cell": examples.example(logic=logic, copies=n)
            for n in copies
        }
        footprints(page, column, chosen, first=first)
