"""Whether the bases under a factor look like its site, and whether its energy follows them."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from mprasweep import dna
from mprasweep.arrays import Floats, Ints
from mprasweep.errors import listing
from mprasweep.simulation.model import Model

# A poor `_mismatch`. RNAP's is higher: real σ70 promoters lie up to 0.7 of the way to random DNA.
_POOR_FACTOR, _POOR_RNAP = 0.55, 0.75
_MOST_NAMED = 50  # cases, in one warning


def is_rnap(model: Model, name: str) -> bool:
    matrix = model.settings.factors[name].matrix
    return matrix.name == "rnap" and matrix.rows is None


def _mismatch(matrix: Floats, bases: Ints) -> float:
    """0 for the matrix's best site, and 1 for random DNA on average."""
    costs = matrix - matrix.min(axis=1, keepdims=True)
    return float(costs[np.arange(bases.size), bases].sum() / (costs.mean(axis=1).sum() or 1))


def poor_match(model: Model, name: str) -> tuple[float, bool] | None:
    """How poor the wild type's is, if it is; and whether the other strand would fit."""
    site, factor = model.layout.sites[name], model.settings.factors[name]
    bases = model.architecture.wild_type[site.span]
    poor = _POOR_RNAP if is_rnap(model, name) else _POOR_FACTOR
    here, turned = (_mismatch(each, bases) for each in (site.matrix, dna.turned(site.matrix)))
    return None if here <= poor or site.scan or factor.matrix.length else (here, turned < poor)


def about_cases(models: list[Model], cases: list[str]) -> Iterator[str]:
    """For the models of a sweep, each named by its case."""
    poor: dict[tuple[str, bool], list[str]] = defaultdict(list)
    bases: dict[tuple[Any, ...], set[str]] = defaultdict(set)
    for model, case in zip(models, cases, strict=True):
        for name in model.architecture.present:
            factor, site = model.settings.factors[name], model.layout.sites[name]
            # A scenario as it is written has `check` to speak for it.
            if (case or model.settings.promoter.edits) and poor_match(model, name):
                poor[name, factor.reference is None].append(case)
            if factor.reference is None:
                alike = name, factor.energy, factor.matrix, factor.start, factor.site
                bases[alike].add(model.wild_type[site.span])
    mend = (
        "To let it follow the bases, add `reference: consensus`, `lac` or `unedited` to the factor"
    )
    for (name, fixed), named in poor.items():
        where = listing([f"[{case}]" for case in dict.fromkeys(named) if case], _MOST_NAMED)
        problem = f"the site of {name} matches its matrix poorly{where and ' at '}{where}"
        yield (
            f"{problem}, yet has its full energy. {mend}"
            if fixed
            else f"{problem}, so binds weakly"
        )
    for name in dict.fromkeys(key[0] for key, found in bases.items() if len(found) > 1):
        if (name, True) not in poor:
            yield f"{name} has one energy on sites whose bases differ. {mend}"
