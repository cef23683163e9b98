"""A design for promoters of unknown regulation, as a sweep over an ensemble and allocations."""

import math
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from mprasweep.config.load import Configuration
from mprasweep.errors import SettingError, suggest
from mprasweep.schema.config import Sweep
from mprasweep.schema.design import AXES, Design
from mprasweep.schema.overlay import change
from mprasweep.schema.scenario import Scenario
from mprasweep.schema.validation import validate
from mprasweep.sweep.grid.axes import check_paths, numbers

# All are chosen.
_OLIGO_FRACTIONS = 1, 1 / 2, 1 / 4  # of the budget's oligos
_MONEY_FRACTIONS = 0.95, 0.8, 0.5  # spent on oligos; most of it, as reads are cheap
_MIN_VARIANTS = 50  # of a promoter; the caller has almost no power with fewer
_BARCODES = [4, 16]  # about what Reg-Seq had, and what a larger cloning gives
_PROMOTERS_DRAWN = 128  # a share of sites is then known to within about 8 points


class BudgetAllocation(NamedTuple):
    """Variants of each promoter, and their depth. A `doubled` one spends twice the budget."""

    size: int
    depth: float
    doubled: bool = False


def design_axis(axis: str, given: Any) -> dict[str, Any]:
    """One of `AXES` as a sweep writes it, over the list or the range `given`."""
    path, key, label = AXES[axis]
    return {"path": path, "values": numbers(given, path, f"design.{key}"), "label": label}


def check_changes(design: Design, axes: Iterable[str]) -> None:
    """Refuses in `design.set` what is no setting, or is one of these axes'."""
    check_paths(list(design.set), "design.set")
    for path, key, _ in map(AXES.__getitem__, axes):
        if path in design.set:
            raise SettingError(f"design.set.{path}", f"give it as design.{key} instead")


def discovery_sweep(configuration: Configuration) -> tuple[Sweep, list[BudgetAllocation]]:
    """The allocations are the cases of its axis `spending`."""
    design, declared = configuration.config.design, configuration.config.ensembles
    if design.discover not in declared:
        hint = suggest(design.discover or "", declared)
        raise SettingError("design.discover", f"there is no ensemble '{design.discover}'. {hint}")
    check_changes(design, AXES)
    # A lab chooses how to share its reads between DNA and RNA; half each, unless it says otherwise.
    changes = (
        {"readout.rna_ratio": 1} | design.set | ({"assay": design.assay} if design.assay else {})
    )
    shared = change(declared[design.discover].scenario, changes | {"promoter": "lac"})
    readout = validate(Scenario, shared, "design.set").readout
    allocations = _allocations(design, readout.sequenced)
    # The two largest, doubled.
    allocations += [BudgetAllocation(2 * each.size, each.depth, True) for each in allocations[-2:]]
    barcodes = design.barcodes or ([1] if readout.sort_bins else _BARCODES)
    cases = {
        f"{size} variants, depth {depth:g}{', doubled' if doubled else ''}": {
            "library.size": size,
            "readout.depth": depth,
        }
        for size, depth, doubled in allocations
    }
    axes = {
        "spending": {"cases": cases},
        "rate": design_axis("rate", design.mutation_rates),
        "barcodes": design_axis("barcodes", barcodes),
    }
    drawn = design.replicates if "replicates" in design.model_fields_set else _PROMOTERS_DRAWN
    sweep = {
        "label": f"A design for {design.promoters:,} promoters of unknown regulation",
        "set": changes,
        # Promoters come first, so that every shard has cheap and costly allocations.
        "axes": {"promoter": {"ensemble": design.discover, "samples": drawn}} | axes,
        "replicates": 1,
        "record": ["found"],
    }
    return Sweep.model_validate(sweep), allocations


def _allocations(design: Design, sequenced: float) -> list[BudgetAllocation]:
    """`sequenced` is all of a variant's reads for each unit of depth."""

    def given(axis: str) -> list[Any]:
        _, key, _ = AXES[axis]
        listed = key in design.model_fields_set
        return list(design_axis(axis, getattr(design, key))["values"]) if listed else []

    assert design.promoters
    allocations = []
    for size in given("size") or sorted(_sizes(design)):
        max_depth = (
            _max_reads(design, size * design.promoters) / design.promoters / size / sequenced
        )
        if size >= _MIN_VARIANTS and max_depth > 0:
            allocations += [
                BudgetAllocation(size, d)
                for d in given("depth") or [_rounded_down(max_depth)]
                if d <= max_depth
            ]
    if not allocations:
        raise SettingError(
            "design.budget",
            f"it does not give each of {design.promoters:,} promoters {_MIN_VARIANTS} variants and"
            " their reads; raise it, take fewer promoters, or list smaller sizes and depths",
        )
    return list(dict.fromkeys(allocations))


def _sizes(design: Design) -> Iterator[int]:
    assert design.budget
    assert design.promoters
    budget, price = design.budget, design.prices.oligo if design.prices else 0
    for oligo_fraction, money_fraction in zip(_OLIGO_FRACTIONS, _MONEY_FRACTIONS, strict=True):
        affordable = money_fraction * budget.money / price if budget.money and price else math.inf
        yield max(
            1, int(min(affordable, oligo_fraction * (budget.oligos or math.inf)) / design.promoters)
        )


def _max_reads(design: Design, oligos: int) -> float:
    """The reads that the budget allows beside so many oligos; 0 or less if they exceed it."""
    assert design.budget
    budget, prices, millions = design.budget, design.prices, design.budget.million_reads or math.inf
    if budget.money and prices:
        money_left = budget.money - oligos * prices.oligo
        millions = min(
            millions,
            money_left / prices.million_reads if prices.million_reads else money_left * math.inf,
        )
    return 1e6 * millions if oligos <= (budget.oligos or math.inf) else 0.0


def _rounded_down(depth: float) -> float:
    """To three digits."""
    digits = 2 - math.floor(math.log10(depth))
    return round(math.floor(depth * 10**digits + 1e-9) / 10**digits, digits)
