"""States-and-weights diagrams, generated from a scenario."""

import math
import re

import numpy as np
from matplotlib.colors import to_rgba

from mprasweep.plots import shapes, style
from mprasweep.plots.page import Box, Page
from mprasweep.schema.state_names import INACTIVE, RNAP, members
from mprasweep.simulation.binding.states import Species
from mprasweep.simulation.model import Model

MOST_ROWS = 32  # states, which then fill a page
ROW, HEADER, KEY = 6.5, 4.5, 13  # millimetres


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
    """An inactive form takes a prime, and a loop has both its sites."""
    sites = "·".join(symbols(model)[name] for name in species.sites)
    return sites if species.active else f"{sites}′"


def promoter(
    page: Page,
    box: Box,
    model: Model,
    bound: list[Species] | None = None,
    transcribing: bool = False,
) -> None:
    """A drawing of the DNA along the bottom of `box`, with its sites and what is bound to them.

    By default, every factor is.
    """
    bound = list(model.architecture.states.species) if bound is None else bound
    spans = {name: site.span for name, site in model.layout.sites.items()}
    first = min(span.start for span in spans.values()) - 4
    last = max(model.tss + 12, *(span.stop + 4 for span in spans.values()))
    scale, floor = box.width / (last - first), box.y + box.height - 1.2
    colours, tall = style.colours(spans), min(box.height - 2.6, 5)

    def over(name: str, top: float, height: float) -> Box:
        left, span = box.x + scale * (spans[name].start - first), spans[name]
        return Box(left, top, scale * (span.stop - span.start), height)

    def body_of(name: str) -> Box:
        """Proteins that are bound over one another share the height, the widest below."""
        own, held = spans[name], (other for species in bound for other in species.sites)
        pile = [
            n
            for n in held
            if n == name or min(spans[n].stop, own.stop) - max(spans[n].start, own.start) > 2
        ]
        pile.sort(key=lambda n: spans[n].start - spans[n].stop)
        return over(name, floor - 0.7 - tall * (pile.index(name) + 1) / len(pile), tall / len(pile))

    shapes.line(page, (box.x, floor), (box.x + box.width, floor), colour=style.GREY)
    for name in spans:
        shapes.block(page, over(name, floor - 0.45, 0.9), colours[name])
    for species in bound:
        bodies = [body_of(name) for name in species.sites]
        for name, body in zip(species.sites, bodies, strict=True):
            fill = to_rgba(colours[name], 0.4 * species.active)
            shapes.block(page, body, fill, colours[name], min(1.4, body.width / 2))
            if body.width > 1.5:
                label = symbol(model, Species(name, species.active))
                x, y = body.x + body.width / 2, body.y + body.height / 2 + 0.1
                page.text(
                    x, y, label, size=np.clip(3.7 * body.width / len(label), 4.5, 5.5), ha="center"
                )
        if species.partner:
            (left, right), top = (body.x + body.width / 2 for body in bodies), bodies[0].y
            shapes.line(page, (left, top), (left, top - 0.9), (right, top - 0.9), (right, top))
    if transcribing:
        shapes.arrow(
            page, (box.x + box.width + 0.8, floor - 1.8), (box.x + box.width + 5, floor - 1.8)
        )


def height(model: Model) -> float:
    """Millimetres that a scenario's diagram needs."""
    return HEADER + ROW * min(len(model.architecture.states), MOST_ROWS + 1) + KEY


def states_and_weights(page: Page, box: Box, model: Model, key: bool = True) -> None:
    """A table of a scenario's states: each one's drawing, its weight, and that on the wild type."""
    architecture, states = model.architecture, model.architecture.states
    log_on, energies = architecture.wild_type_terms()
    log_weights = states.occupancy @ (log_on - energies)[:, 0] - architecture.interactions
    count = min(len(states), MOST_ROWS + 1)
    step = min(ROW * 1.3, (box.height - HEADER - KEY * key) / count)
    left, right = box.x + 2, box.x + box.width - 4
    drawing = min(0.36 * box.width, 45) - 3
    formula = left + drawing + 7
    page.text(left, box.y + 2, "State", color=style.SLATE)
    page.text(formula, box.y + 2, "Weight", color=style.SLATE)
    page.text(right, box.y + 2, "Wild type", color=style.SLATE, ha="right")
    shapes.line(page, (left, box.y + 4), (right, box.y + 4), colour=style.GREY, width=0.4)
    for state in range(min(count, MOST_ROWS)):
        row = Box(left, box.y + HEADER + state * step, drawing, step)
        bound = [states.species[i] for i in states.bound[state]]
        if state % 2:
            stripe = row._replace(x=left - 1, width=right - left + 2)
            shapes.block(page, stripe, to_rgba("black", 0.045))
        promoter(page, row, model, bound, bool(states.transcribing[state]))
        if (rate := states.rates[state]) not in (0, 1):
            page.text(
                row.x + row.width + 2.6, row.y + step - 4.8, style.number(rate), size=5, ha="center"
            )
        weight = _weight(model, state)
        # A term takes about 0.8 mm for each point of its size.
        size = min(7.5, (right - formula - 12) / (0.8 * (weight.count(r"\,") + 1)))
        page.text(formula, row.y + step / 2 + 0.5, weight, size=size)
        page.text(right, row.y + step / 2 + 0.5, _value(log_weights[state]), ha="right", size=6.5)
    bottom = box.y + HEADER + count * step
    if count > MOST_ROWS:
        page.text(left, bottom - step / 2, f"and {len(states) - MOST_ROWS:,} more states")
    if key:
        page.text(left, bottom + 4, definitions(model), size=7)
        page.text(left, bottom + 8, _names(model), size=6, color=style.SLATE, va="top", wrap=True)
    rated = ", at the rate above it if that is not 1" if set(states.rates) - {0, 1} else ""
    page.note(f"An arrow marks a state that transcribes{rated}.")


def _weight(model: Model, state: int) -> str:
    states = model.architecture.states
    terms = [rf"w_{{\mathrm{{{symbol(model, states.species[i])}}}}}" for i in states.bound[state]]
    for pair, energy in model.settings.interactions.items():
        if energy and states.has_pair(pair)[state]:
            forms = (
                Species(n.removesuffix(INACTIVE), not n.endswith(INACTIVE)) for n in members(pair)
            )
            terms.append(rf"\omega_{{\mathrm{{{''.join(symbol(model, each) for each in forms)}}}}}")
    return "$" + r"\,".join(terms or ["1"]) + "$"


def _value(log_weight: float) -> str:
    if abs(log_weight) < 700:  # past about 709, its exponential overflows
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
    if settings.loops:
        parts.append(r"$w_{X·Y} = w_X\,e^{-\varepsilon_Y - \Delta F}$")
    if any(settings.interactions.values()):
        parts.append(r"$\omega_{XY} = e^{-\varepsilon_{XY}}$")
    return ",   ".join(parts)


def _names(model: Model) -> str:
    named = [(name, short) for name, short in symbols(model).items() if short != name.upper()]
    parts = [f"{short}: {style.shown(name, 24)}" for name, short in named]
    for species in model.architecture.states.species:
        if species.name.endswith(INACTIVE):
            parts.append(f"{symbol(model, species)}: inactive {symbols(model)[species.factor]}")
    if model.settings.loops:
        parts.append("a bridge: one protein on both sites, with the DNA looped")
    if model.settings.promoter_copies:
        parts.append("λ: fugacity")
    if any(model.settings.drive.values()):
        parts.append("weights are those without the drive")
    return ";  ".join(parts)
