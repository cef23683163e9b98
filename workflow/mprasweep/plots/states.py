"""States-and-weights diagrams, generated from a scenario."""

import math
import re

import numpy as np
from matplotlib.colors import to_rgba

from mprasweep.binding.states import Species
from mprasweep.plots import shapes, style
from mprasweep.plots.page import Box, Page
from mprasweep.schema.state_names import INACTIVE, RNAP, members
from mprasweep.simulation.model import Model

MOST_ROWS = 32
ROW, HEADER, KEY = 6.5, 4.5, 13


def symbols(model: Model) -> dict[str, str]:
    """A short symbol for each factor: P for RNAP, R for `repressor`, A2 for `a2`."""
    names = list(model.settings.factors)
    short = [
        "P" if n == RNAP else n[0].upper() + "".join(re.findall("[A-Z0-9]", n[1:]))[:2]
        for n in names
    ]
    if len(set(short)) < len(short) or not "".join(short).isascii() or "_" in "".join(short):
        short = ["P", *(f"F{i}" for i in range(1, len(names)))]
    return dict(zip(names, short, strict=True))


def symbol(model: Model, species: Species) -> str:
    """An inactive form takes a prime."""
    return symbols(model)[species.factor] + "′" * (not species.active)


def promoter(
    page: Page, box: Box, model: Model, bound: list[Species], transcribing: bool = False
) -> None:
    """The DNA along the bottom of `box`, with its sites and what is bound to them."""
    spans = {name: site.span for name, site in model.layout.sites.items()}
    first = min(span.start for span in spans.values()) - 4
    last = max(model.tss + 12, *(span.stop + 4 for span in spans.values()))
    scale, floor = box.width / (last - first), box.y + box.height - 1.2
    colours, tall = style.colours(spans), min(box.height - 2.6, 5)

    def over(name: str, top: float, height: float) -> Box:
        left, span = box.x + scale * (spans[name].start - first), spans[name]
        return Box(left, top, scale * (span.stop - span.start), height)

    shapes.line(page, (box.x, floor), (box.x + box.width, floor), colour=style.GREY)
    for name in spans:
        shapes.block(page, over(name, floor - 0.45, 0.9), colours[name])
    for species in bound:
        body, colour = over(species.factor, floor - 0.7 - tall, tall), colours[species.factor]
        fill = to_rgba(colour, 0.4 * species.active)
        shapes.block(page, body, fill, colour, min(1.4, body.width / 2))
        middle = body.x + body.width / 2, body.y + tall / 2 + 0.1
        if body.width > 1.5:
            page.text(*middle, symbol(model, species), size=5.5, ha="center")
    if transcribing:
        shapes.arrow(
            page, (box.x + box.width + 0.8, floor - 1.8), (box.x + box.width + 5, floor - 1.8)
        )


def height(model: Model) -> float:
    """Millimetres that a scenario's diagram needs."""
    return HEADER + ROW * min(len(model.architecture.states), MOST_ROWS + 1) + KEY


def states_and_weights(page: Page, box: Box, model: Model, key: bool = True) -> None:
    """A row for each state: its drawing, its weight, and that weight on the wild type."""
    architecture, states = model.architecture, model.architecture.states
    log_on, energies = architecture.wild_type_terms()
    log_weights = states.occupancy @ (log_on - energies)[:, 0] - architecture.interactions
    count = min(len(states), MOST_ROWS + 1)
    step = min(ROW * 1.3, (box.height - HEADER - KEY * key) / count)
    left, right = box.x + 2, box.x + box.width - 4
    drawing = min(0.36 * box.width, 45) - 3
    formula = left + drawing + 7
    page.text(left, box.y + 2, "State", color=style.GREY)
    page.text(formula, box.y + 2, "Weight", color=style.GREY)
    page.text(right, box.y + 2, "Wild type", color=style.GREY, ha="right")
    shapes.line(page, (left, box.y + 4), (right, box.y + 4), colour=style.GREY, width=0.4)
    for state in range(min(count, MOST_ROWS)):
        row = Box(left, box.y + HEADER + state * step, drawing, step)
        bound = [states.species[i] for i in states.bound[state]]
        if state % 2:
            stripe = row._replace(x=left - 1, width=right - left + 2)
            shapes.block(page, stripe, to_rgba("black", 0.045))
        promoter(page, row, model, bound, bool(states.transcribing[state]))
        weight = _weight(model, bound)
        # A term takes about 0.8 mm for each point of its size.
        size = min(7.5, (right - formula - 12) / (0.8 * (weight.count(r"\,") + 1)))
        page.text(formula, row.y + step / 2 + 0.5, weight, size=size)
        page.text(right, row.y + step / 2 + 0.5, _value(log_weights[state]), ha="right", size=6.5)
    bottom = box.y + HEADER + count * step
    if count > MOST_ROWS:
        page.text(left, bottom - step / 2, f"and {len(states) - MOST_ROWS:,} more states")
    if key:
        page.text(left, bottom + 4, definitions(model), size=7)
        page.text(left, bottom + 8, _names(model), size=6, color=style.GREY, va="top", wrap=True)
    page.note("An arrow marks a state that transcribes.")


def _weight(model: Model, bound: list[Species]) -> str:
    named = {species.name: rf"\mathrm{{{symbol(model, species)}}}" for species in bound}
    terms = [f"w_{{{each}}}" for each in named.values()]
    for pair, energy in model.settings.interactions.items():
        if energy and set(members(pair)) <= set(named):
            terms.append(rf"\omega_{{{''.join(named[name] for name in members(pair))}}}")
    return "$" + r"\,".join(terms or ["1"]) + "$"


def _value(log_weight: float) -> str:
    if abs(log_weight) < 700:
        return style.number(float(np.exp(log_weight)), 2)
    return f"$10^{{{log_weight / math.log(10):.0f}}}$"


def definitions(model: Model) -> str:
    settings = model.settings
    amount = r"\lambda_X" if settings.promoter_copies else r"(X/N_\mathrm{NS})"
    parts = [rf"$w_X = {amount}\,e^{{-\varepsilon_X}}$"]
    if scanning := [symbols(model)[n] for n, factor in settings.factors.items() if factor.scan]:
        name = rf"\mathrm{{{scanning[0]}}}" if len(scanning) == 1 else "X"
        total = rf"{amount.replace('X', name)}\,\Sigma_i\,e^{{-\varepsilon_{{{name},i}}}}"
        parts.append(f"$w_{{{name}}} = {total}$, over offsets $i$")
    if any(settings.interactions.values()):
        parts.append(r"$\omega_{XY} = e^{-\varepsilon_{XY}}$")
    return ",   ".join(parts)


def _names(model: Model) -> str:
    named = [(name, short) for name, short in symbols(model).items() if short != name.upper()]
    parts = [f"{short}: {style.shown(name, 24)}" for name, short in named]
    for species in model.architecture.states.species:
        if species.name.endswith(INACTIVE):
            parts.append(f"{symbol(model, species)}: inactive {symbols(model)[species.factor]}")
    if model.settings.promoter_copies:
        parts.append("λ: fugacity")
    if any(model.settings.drive.values()):
        parts.append("weights are those without the drive")
    return ";  ".join(parts)
