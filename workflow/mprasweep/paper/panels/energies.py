"""Panels about energy matrices."""

from collections.abc import Sequence

import numpy as np
from matplotlib.patches import Rectangle

from mprasweep import dna
from mprasweep.paper.matrices import mean_cost
from mprasweep.plots import style
from mprasweep.plots.footprints import heat_map
from mprasweep.plots.matrices import matrix_and_logo
from mprasweep.plots.page import Box, Page
from mprasweep.schema.state_names import RNAP
from mprasweep.simulation.model import Model
from mprasweep.simulation.regions import RNAP_BOXES

_COST = f"Cost ({style.KBT})"
_PROTEINS = {"rnap": "RNAP", "laci": "LacI", "laci_unrounded": "LacI", "crp": "CRP"}


def site_energy(page: Page, box: Box, model: Model, factor: str, bases: dict[int, str]) -> None:
    """The energy of a variant of a factor's site, added up. It has these `bases`, by index."""
    site, settings = model.layout.sites[factor], model.settings.factors[factor]
    positions, wild_type = model.layout.positions[site.span], model.wild_type[site.span]
    matrix = _costs(model, factor)
    variant = "".join(bases.get(i, base) for i, base in enumerate(wild_type))
    costs = matrix[np.arange(len(variant)), dna.encode(variant)]
    inner = box.inset(22, 5, 16, 14)
    ax = heat_map(page, inner, positions, matrix, _COST)
    ax.set_xticks(positions, [f"{cost:.2f}".replace("-", "−") if cost else "0" for cost in costs])
    for i, (x, base) in enumerate(zip(positions, variant, strict=True)):
        ax.add_patch(Rectangle((x - 0.5, dna.BASES.index(base) - 0.5), 1, 1, fill=False, lw=1))
        ax.text(x, -0.9, base, ha="center", weight="normal" if base == wild_type[i] else "bold")
    page.text(inner.x - 3, inner.y - 2.6, f"{_protein(model, factor)} variant", ha="right")
    page.text(inner.x - 3, inner.y + inner.height + 2.6, _COST, ha="right")

    own = float(settings.energy + matrix[np.arange(len(variant)), dna.encode(wild_type)].sum())
    energy = settings.energy + costs.sum()
    total = f"Binding energy = {settings.energy:g} + {costs.sum():.2f} = {energy:.2f} "
    share = settings.copies / model.settings.nonspecific_sites
    weight, usual = (style.number(share * np.exp(-each), 2) for each in (energy, own))
    formula = r"Boltzmann weight $(R/N_\mathrm{NS})\,e^{-\varepsilon}$"
    text = f"{total.replace('-', '−')}{style.KBT};  {formula} = {weight}"
    middle = inner.x + inner.width / 2, inner.y + inner.height + 9
    page.text(*middle, f"{text}, against the wild type's {usual}", ha="center")


def matrices(page: Page, box: Box, factors: Sequence[tuple[Model, str]]) -> None:
    """A row for each factor of a scenario: its matrix, as a heat map and as a logo."""
    for row, (model, factor) in zip(box.rows(*[1] * len(factors)), factors, strict=True):
        matrix, span = _costs(model, factor), model.layout.sites[factor].span
        cost = f"{mean_cost(matrix):.2f} {style.KBT}"
        label = f"{_protein(model, factor)}: a mutation costs {cost} on average"
        in_boxes = np.zeros(len(model.wild_type), dtype=bool)
        for name in model.layout.regions.keys() & RNAP_BOXES if factor == RNAP else ():
            in_boxes[model.layout.regions[name]] = True
        if in_boxes[span].any():
            label += f", and {mean_cost(matrix[in_boxes[span]]):.2f} around its boxes"
            label += " (the paper uses 0.19 and 0.36)"
        matrix_and_logo(page, row, model.layout.positions[span], matrix, label)


def _costs(model: Model, factor: str) -> np.ndarray:
    return model.settings.factors[factor].matrix_scale * model.layout.sites[factor].matrix


def _protein(model: Model, factor: str) -> str:
    """That of a shipped matrix, or else the factor's own name."""
    return _PROTEINS.get(model.settings.factors[factor].matrix.name or "") or style.words(factor)
