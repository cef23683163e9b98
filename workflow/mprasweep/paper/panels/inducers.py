"""Panels about an induced factor."""

import numpy as np
import xarray as xr
from matplotlib.colors import to_rgba

from mprasweep.plots import shapes, style
from mprasweep.plots.footprints import footprints
from mprasweep.plots.page import Box, Page
from mprasweep.plots.states import HEADER, ROW, states_and_weights
from mprasweep.schema.scenario import Induction
from mprasweep.simulation.model import Model
from mprasweep.sweep.cube.reading import footprint_at, scenario_at


def induced_states(page: Page, box: Box, model: Model, factor: str) -> Induction:
    """Two lettered panels: the promoter's states, and the factor's own."""
    left, right = box.columns(1, 1)
    induction = _induction(model, factor)
    title = f"States of the promoter, at {style.number(induction.concentration)} M inducer"
    states_and_weights(page, page.panel(left, title), model)
    _forms(page, page.panel(right, f"States of the {factor}"), model, factor)
    return induction


def inducer_examples(page: Page, box: Box, cube: xr.Dataset, factor: str) -> list[float]:
    """The footprints of the cases FACTOR_low and FACTOR_high. Returns their concentrations."""
    cases = [f"{factor}_low", f"{factor}_high"]
    doses = {case: _induction(scenario_at(cube, case=case), factor).concentration for case in cases}
    titles = [f"{_molar(dose)} inducer" for dose in doses.values()]
    if len(set(titles)) == 1:
        titles = [f"{style.words(case)}, {titles[0]}" for case in cases]
    examples = {
        title: footprint_at(cube, case=case) for title, case in zip(titles, cases, strict=True)
    }
    footprints(page, box, examples, first=1, shared=True, crop=True)
    return list(doses.values())


def _molar(dose: float) -> str:
    is_a_power = dose > 0 and np.log10(dose).is_integer()
    return f"{style.power_of_ten(dose) if is_a_power else style.number(dose, 4)} M"


def _induction(model: Model, factor: str) -> Induction:
    induction = model.settings.factors[factor].induction
    assert induction is not None
    return induction


def _forms(page: Page, box: Box, model: Model, factor: str) -> None:
    """The two forms of an induced factor, with none to both of its two pockets filled."""
    colour = style.colours(model.settings.factors)[factor]
    halves = box.inset(left=2, right=2).columns(1, 1.25)
    for half, form, name in zip(halves, "AI", ("Active", "Inactive"), strict=True):
        page.text(half.x, half.y + 2, name, color=style.SLATE)
        shapes.line(
            page,
            (half.x, half.y + 4),
            (half.x + half.width, half.y + 4),
            colour=style.GREY,
            width=0.4,
        )
        weights = _weights(_induction(model, factor), form)
        for i, (filled, weight) in enumerate(weights.items()):
            y = half.y + HEADER + 1.2 * ROW * (i + 0.5)
            shapes.block(
                page,
                Box(half.x, y - 2.4, 10, 4.8),
                to_rgba(colour, 0.4 * (form == "A")),
                colour,
                1.4,
            )
            for pocket, full in enumerate(filled):
                shapes.disc(page, (half.x + 3 + 4 * pocket, y), 1.1, style.INK if full else "white")
            page.text(half.x + 13, y, f"${weight}$", size=7.5)
    note = "A filled circle is a bound inducer, at concentration $c$"
    page.text(box.x + 2, box.y + HEADER + 4.8 * ROW + 4, note, size=6, color=style.SLATE)


def _weights(induction: Induction, form: str) -> dict[tuple[int, int], str]:
    """Of the form A or I, by which pockets are filled."""
    gap = r"e^{-\varepsilon_\mathrm{AI}}\," if form == "I" else ""
    constant = induction.k_inactive if form == "I" else induction.k_active
    coupling = induction.coupling_inactive if form == "I" else induction.coupling_active
    left = right = rf"c/K_\mathrm{{{form}}}"
    both = f"({left})^2"
    if isinstance(constant, tuple):
        left, right = (rf"c/K_\mathrm{{{form},{side}}}" for side in "LR")
        both = f"({left})({right})"
    if coupling:
        both += r"\,e^{-\varepsilon_\mathrm{int}}"
    return {(0, 0): gap or "1", (1, 0): gap + left, (0, 1): gap + right, (1, 1): gap + both}
