"""What a reader of calls should be told about the data that they rest on."""

from collections.abc import Sequence

import numpy as np

from mprasweep.analysis.calling.readings import Readings
from mprasweep.analysis.calling.search import Search
from mprasweep.analysis.calling.sites import runs
from mprasweep.arrays import Bools
from mprasweep.errors import counted, listing

FEW_VARIANTS = 100  # at a rate of 10%, a position then has ten mutants


def too_small(variants: int) -> list[str]:
    problem = f"only {variants} variants have an expression, too few to show any but a huge site"
    return [f"{problem}; finding none means nothing"] if variants < FEW_VARIANTS else []


def untested(tested: Bools, tss: int) -> list[tuple[int, int]]:
    """The first and last position of each stretch."""
    return [(start - tss, stop - 1 - tss) for start, stop in runs(~tested)]


def spelt(stretches: list[tuple[int, int]]) -> list[str]:
    return [f"{first} to {last}" if last > first else str(first) for first, last in stretches]


def about_untested(tested: Bools, tss: int) -> list[str]:
    stretches = spelt(untested(tested, tss))
    return [f"untested, as hardly any variant is mutated there: {listing(stretches)}"] * bool(
        stretches
    )


def about_ends(search: Search, tss: int) -> list[str]:
    notes = []
    reversals = spelt([(each.start - tss, each.stop - 1 - tss) for each in search.sign_reversals])
    if reversals:
        notes.append(f"in or beside a site, mutations act the other way at {listing(reversals)}")
    if (run := np.bincount(search.equations.alias_group).max()) > 1:
        notes.append(f"runs of up to {run} bp are always mutated together, so ends are that rough")
    return notes


def about_neutral(search: Search) -> list[str]:
    if search.neutral_is_identified:
        return []
    return [
        "the data cannot tell what is neutral: every variant has as many mutations, and few"
        " positions are left uncalled. Calls and effects are relative to those, which may be part"
        " of a site. Wild-type controls, or varying numbers of mutations, would settle it"
    ]


def about_outliers(wild: Readings, names: Sequence[object] | None = None) -> list[str]:
    """The rows with most reads come first."""
    rows = list(dict.fromkeys(wild.row[np.argsort(-wild.reads - wild.totals)].tolist()))
    if not rows:
        return []
    named = listing([f"row {row if names is None else names[row]}" for row in rows])
    return [
        f"left out {counted(len(rows), 'wild barcode')}, over ten times off what the"
        f" sequence predicts: {named}"
    ]
