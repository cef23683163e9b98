"""A design for promoters of unknown regulation, as a sweep over an ensemble and ways to spend."""

import math
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from mprasweep.config.load import Configuration
from mprasweep.errors import SettingError, suggest
from mprasweep.grid.axes import check_paths, numbers
from mprasweep.schema.config import Sweep
from mprasweep.schema.design import AXES, Design
from mprasweep.schema.overlay import change
from mprasweep.schema.scenario import Scenario
from mprasweep.schema.validation import validate

_SMALLER = 1, 1 / 2, 1 / 4  # of the most oligos
_ON_OLIGOS = 0.95, 0.8, 0.5  # of the money; reads are cheap, and the best split lies among these
_FEWEST = 50  # variants of a promoter; the caller sees next to nothing in fewer
_BARCODES = [4, 16]  # about what Reg-Seq had, and what a larger cloning gives
_PROMOTERS_DRAWN = 128  # they put a share within about 8 points


class Way(NamedTuple):
    """`doubled` ways spend twice the budget."""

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


def discovery_sweep(configuration: Configuration) -> tuple[Sweep, list[Way]]:
    """The ways are those of its axis `spending`."""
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
    ways = _ways(design, readout.sequenced)
    ways += [Way(2 * way.size, way.depth, True) for way in ways[-2:]]  # the largest
    barcodes = design.barcodes or ([1] if readout.sort_bins else _BARCODES)
    cases = {
        f"{way.size} variants, depth {way.depth:g}" + ", doubled" * way.doubled: {
            "library.size": way.size,
            "readout.depth": way.depth,
        }
        for way in ways
    }
    axes: dict[str, Any] = {"spending": {"cases": cases}}
    for axis, given in (("rate", design.mutation_rates), ("barcodes", barcodes)):
        axes[axis] = design_axis(axis, given)
    drawn = design.replicates if "replicates" in design.model_fields_set else _PROMOTERS_DRAWN
    sweep = {
        "label": f"A design for {design.promoters:,} promoters of unknown regulation",
        "set": changes,
        # Promoters come first, so that every shard has cheap ways and dear ones.
        "axes": {"promoter": {"ensemble": design.discover, "samples": drawn}} | axes,
        "replicates": 1,
        "record": ["found"],
    }
    return Sweep.model_validate(sweep), ways


def _ways(design: Design, sequenced: float) -> list[Way]:
    """`sequenced` is all of a variant's reads for each unit of depth."""

    def given(axis: str) -> list[Any]:
        _, key, _ = AXES[axis]
        listed = key in design.model_fields_set
        return list(design_axis(axis, getattr(design, key))["values"]) if listed else []

    assert design.promoters
    ways = []
    for size in given("size") or sorted(_sizes(design)):
        most = _most_reads(design, size * design.promoters) / design.promoters / size / sequenced
        if size >= _FEWEST and most > 0:
            ways += [Way(size, d) for d in given("depth") or [_rounded_down(most)] if d <= most]
    if not ways:
        raise SettingError(
            "design.budget",
            f"it does not give each of {design.promoters:,} promoters {_FEWEST} variants and their"
            " reads; raise it, take fewer promoters, or list smaller sizes and depths",
        )
    return list(dict.fromkeys(ways))


def _sizes(design: Design) -> Iterator[int]:
    assert design.budget
    assert design.promoters
    budget, price = design.budget, design.prices.oligo if design.prices else 0
    for smaller, share in zip(_SMALLER, _ON_OLIGOS, strict=True):
        paid = share * budget.money / price if budget.money and price else math.inf
        yield max(1, int(min(paid, smaller * (budget.oligos or math.inf)) / design.promoters))


def _most_reads(design: Design, oligos: int) -> float:
    """That the budget leaves beside so many oligos; 0 or less if it does not cover them."""
    assert design.budget
    budget, prices, most = design.budget, design.prices, design.budget.million_reads or math.inf
    if budget.money and prices:
        left = budget.money - oligos * prices.oligo
        most = min(most, left / prices.million_reads if prices.million_reads else left * math.inf)
    return 1e6 * most * (oligos <= (budget.oligos or math.inf))


def _rounded_down(depth: float) -> float:
    """To three digits."""
    digits = 2 - math.floor(math.log10(depth))
    return round(math.floor(depth * 10**digits + 1e-9) / 10**digits, digits)
