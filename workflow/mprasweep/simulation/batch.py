"""Simulating and analysing many datasets together, each library drawn once."""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from mprasweep.analysis.footprint import footprints
from mprasweep.analysis.metrics import metrics
from mprasweep.arrays import Bools, Floats
from mprasweep.simulation.model import Model
from mprasweep.simulation.replicate import Replicate

BATCH_NUMBERS = 2_000_000


class Batch(NamedTuple):
    """Results of one replicate of the models at `members`, which share a layout's regions.

    Each of `values` has a row for each member, and is named as in the cube.
    """

    members: list[int]
    replicate: int
    values: dict[str, Floats]


def run(
    models: Sequence[Model], replicates: range, seed: int, record: Collection[str]
) -> Iterator[Batch]:
    """Every replicate of every model, in no particular order."""
    for sharing in _groups(range(len(models)), lambda i: models[i].mutagenesis.key):
        # In this order, each set of barcodes is drawn once.
        sharing.sort(key=lambda i: models[i].settings.library.barcodes)
        alike = _groups(sharing, lambda i: _kind(models[i]))
        for number in replicates:
            replicate = Replicate(models[sharing[0]].mutagenesis, seed, number)
            for group in alike:
                step = batch_size(models[group[0]])
                for start in range(0, len(group), step):
                    members = group[start : start + step]
                    values = _analyse([models[i] for i in members], replicate, record)
                    yield Batch(members, number, values)


def batch_size(model: Model) -> int:
    settings = model.settings
    widest = max(model.mutagenesis.size, 16 * len(model.wild_type))
    return max(1, BATCH_NUMBERS // (widest * (settings.analysis.bins - 1)))


def _groups(indices: Iterable[int], key: Callable[[int], Hashable]) -> list[list[int]]:
    groups = defaultdict(list)
    for index in indices:
        groups[key(index)].append(index)
    return list(groups.values())


def _has_dropouts(model: Model) -> bool:
    readout = model.settings.readout
    return readout.depth is not None or readout.sampled_fraction is not None


def _kind(model: Model) -> Hashable:
    """Models of one kind can be analysed in one batch."""
    regions, factors = tuple(model.layout.region_ends.items()), tuple(model.settings.factors)
    return model.settings.analysis, _has_dropouts(model), model.tss, regions, factors


def _analyse(
    models: list[Model], replicate: Replicate, record: Collection[str]
) -> dict[str, Floats]:
    first, scores, scorer = models[0], [], None
    if "sites" in record:
        from mprasweep.simulation.scoring import Scorer  # other sweeps do not wait for SciPy

        scorer = Scorer(replicate)

    def datasets() -> Iterator[tuple[Floats, Bools | None]]:
        for model, counts in zip(models, replicate.counts(models), strict=True):
            if scorer is not None:
                scores.append(scorer.score(model, counts, record))
            yield counts.expression(), counts.kept

    result = footprints(
        replicate.variants,
        datasets(),
        len(models),
        first.settings.analysis,
        dropouts=_has_dropouts(first),
        shift_matrix="shift_matrix" in record,
    )
    regions = list(first.layout.regions.values())
    values = metrics(result.information, regions, first.settings.analysis.smoothing)._asdict()
    for name in scores[0] if scores else ():
        values[name] = np.array([each[name] for each in scores], float)
    if "footprint" in record:
        values |= {"information": result.information, "expression_shift": result.expression_shift}
    if result.shift_matrix is not None:
        values["shift_matrix"] = result.shift_matrix
    return values
