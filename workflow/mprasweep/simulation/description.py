"""What a scenario means for its wild type, factor by factor, and what looks wrong with that."""

import itertools
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mprasweep import dna
from mprasweep.schema.state_names import members
from mprasweep.simulation.binding import sigma70
from mprasweep.simulation.matches import is_rnap, poor_match
from mprasweep.simulation.model import Model

# Occupancies that earn a warning. RNAP's is lower: however seldom it binds, expression follows it.
_RARE_FACTOR, _RARE_RNAP = 0.01, 1e-5


class Bound(NamedTuple):
    """`bases` are as its own strand reads them. `without` is expression without it, over with."""

    name: str
    first: int
    last: int
    strand: str
    bases: str
    occupancy: float
    without: float
    hexamers: str


def describe(model: Model) -> list[Bound]:
    architecture, layout = model.architecture, model.layout
    wild_type = architecture.unmutated
    occupancies, level = architecture.wild_type_occupancies(), architecture.p_bound(wild_type)[0]
    rows = []
    for name, site in layout.sites.items():
        # Two sites of one looping protein are still taken away one at a time.
        factors = model.settings.factors
        absent = factors | {name: factors[name].model_copy(update={"copies": 0})}
        other = replace(
            architecture, scenario=model.settings.model_copy(update={"factors": absent})
        )
        with np.errstate(divide="ignore", invalid="ignore"):
            without = float(other.p_bound(wild_type)[0] / level)
        bases = model.wild_type[site.span]
        bases = dna.reverse_complement(bases) if site.reverse else bases
        first, last = layout.ends(site.span)
        hexamers = ""
        if is_rnap(model, name) and not site.reverse:
            early, late = first + sigma70.MINUS35.start, last + 1 + sigma70.MINUS10.start
            spacer = len(bases) - sigma70.LENGTH + sigma70.SPACER
            hexamers = (
                f"-35 box {bases[sigma70.MINUS35]} at {early}, spacer {spacer},"
                f" -10 box {bases[sigma70.MINUS10]} at {late}"
            )
        strand = "-" if site.reverse else "+"
        rows.append(
            Bound(name, first, last, strand, bases, occupancies.get(name, 0.0), without, hexamers)
        )
    return rows


def warnings_about(model: Model, rows: list[Bound]) -> Iterator[str]:
    settings = model.settings
    for row in rows:
        if row.occupancy < (_RARE_RNAP if row.name in settings.rates else _RARE_FACTOR):
            yield (
                f"{row.name} almost never binds the wild type (occupancy {row.occupancy:.1g}), so"
                " its site cannot show; check its energy and copies"
            )
        if poor := poor_match(model, row.name):
            here, turned = poor
            mend = "it fits the other strand" if turned else "check its place, and `kind`"
            yield (
                f"the wild type is a poor match to the matrix of {row.name}: {here:.0%} of the way"
                f" from the best site to random DNA; {mend}"
            )
    excluded = {members(state) for state in settings.exclusions}
    for a, b in itertools.combinations(rows, 2):
        shared = min(a.last, b.last) - max(a.first, b.first) + 1
        if shared > 0 and members(f"{a.name}+{b.name}") not in excluded:
            yield (
                f"the sites of {a.name} and {b.name} overlap by {shared} bp, yet both can be bound;"
                f" if they cannot, add {a.name}+{b.name} to exclusions"
            )


def lookalikes(model: Model) -> set[str]:
    """The factors whose site overlaps that of another which moves expression the same way."""
    rows = [row for row in describe(model) if row.name in model.architecture.present]
    return {
        a.name
        for a, b in itertools.permutations(rows, 2)
        if a.first <= b.last and b.first <= a.last and (a.without > 1) == (b.without > 1)
    }
