"""Simulating and analysing many datasets together, each library drawn once."""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from mprasweep.analysis.footprint import Tallies, tally
from mprasweep.analysis.metrics import metrics
from mprasweep.arrays import Bools, Floats
from mprasweep.simulation.model import Model
from mprasweep.simulation.readout.barcodes import Cloning
from mprasweep.simulation.replicate import Replicate

# In the rows of one batch: 16 MB.
BATCH_NUMBERS = 2_000_000


class Batch(NamedTuple):
    """Results of datasets that share a layout's regions: a model's index and a replicate for each.

    Each of `values` has a row for each dataset, and is named as in the cube.
    """

    members: list[int]
    replicates: list[int]
    values: dict[str, Floats]


class _Tallied(NamedTuple):
    """One replicate of the models at `members`."""

    members: list[int]
    replicate: int
    tallies: Tallies
    scores: list[dict[str, object]]


def run(
    models: Sequence[Model], replicates: range, seed: int, record: Collection[str]
) -> Iterator[Batch]:
    """Every replicate of every model, in no particular order."""
    _keep_freed_memory()
    for sharing in _groups(range(len(models)), lambda i: models[i].mutagenesis.key):
        # The last steps work on small arrays, so they wait to be done for many datasets at once.
        enough = min(batch_size(models[i]) for i in sharing) // 4
        waiting: dict[int, list[_Tallied]] = defaultdict(list)
        count = 0
        for kind, part in _parts(models, sharing, replicates, seed, record):
            waiting[kind].append(part)
            if (count := count + len(part.members)) >= enough:
                yield from (_finished(models, parts, record) for parts in waiting.values())
                waiting, count = defaultdict(list), 0
        yield from (_finished(models, parts, record) for parts in waiting.values())


def _keep_freed_memory() -> None:
    """glibc would hand each large array back to the kernel, and fault the next in page by page.

    It stops that for arrays up to the largest that it has seen freed, of at most 32 MiB; see
    mallopt(3). This one is never written to, and so takes no memory.
    """
    np.empty(31 * 2**20, dtype=np.uint8)


def _parts(
    models: Sequence[Model],
    sharing: list[int],
    replicates: range,
    seed: int,
    record: Collection[str],
) -> Iterator[tuple[int, _Tallied]]:
    """The models at `sharing`, which have one library, each part with the number of its kind."""
    # In this order, each set of barcodes is drawn once.
    sharing = sorted(sharing, key=lambda i: Cloning.of(models[i].settings))
    alike = _groups(sharing, lambda i: _kind(models[i]))
    for number in replicates:
        replicate = Replicate(models[sharing[0]].mutagenesis, seed, number)
        for kind, group in enumerate(alike):
            step = batch_size(models[group[0]])
            for start in range(0, len(group), step):
                members = group[start : start + step]
                found = _tally([models[i] for i in members], replicate, record)
                yield kind, _Tallied(members, number, *found)


def batch_size(model: Model) -> int:
    """Datasets in a batch. Each has a row of its sequences, and arrays by position and base."""
    settings = model.settings
    widest = max(model.sequences, 16 * len(model.wild_type))
    return max(1, BATCH_NUMBERS // (widest * (settings.analysis.bins - 1)))


def _groups(indices: Iterable[int], key: Callable[[int], Hashable]) -> list[list[int]]:
    groups = defaultdict(list)
    for index in indices:
        groups[key(index)].append(index)
    return list(groups.values())


def _has_dropouts(model: Model) -> bool:
    readout = model.settings.readout
    thinned = readout.depth is not None or readout.sampled_fraction is not None
    return thinned or readout.error_rate > 0


def _kind(model: Model) -> Hashable:
    """Models of one kind can be analysed in one batch."""
    regions, factors = tuple(model.layout.region_ends.items()), tuple(model.settings.factors)
    misread = Cloning.of(model.settings) if model.settings.readout.error_rate else None
    return model.settings.analysis, _has_dropouts(model), misread, model.tss, regions, factors


def _tally(
    models: list[Model], replicate: Replicate, record: Collection[str]
) -> tuple[Tallies, list[dict[str, object]]]:
    first, scores = models[0], []

    def scored() -> Iterator[tuple[Floats, Bools | None]]:
        from mprasweep.sweep.scoring import Scorer  # other sweeps do not wait for SciPy

        scorer = Scorer(replicate, first)
        for model, counts in zip(models, replicate.counts(models), strict=True):
            scores.append(scorer.score(model, counts, record))
            yield counts.expression(), counts.kept

    datasets = scored() if "sites" in record else replicate.expressions(models)
    settings, by_base = first.settings.analysis, "shift_matrix" in record
    variants, dropouts = replicate.recorded(first), _has_dropouts(first)
    return tally(variants, datasets, len(models), settings, dropouts, by_base), scores


def _finished(models: Sequence[Model], parts: list[_Tallied], record: Collection[str]) -> Batch:
    members = [member for part in parts for member in part.members]
    first, scores = models[members[0]], [score for part in parts for score in part.scores]
    settings, regions = first.settings.analysis, list(first.layout.regions.values())
    tallies = Tallies.joined(part.tallies for part in parts)
    result = tallies.footprints(settings.alphabet, "shift_matrix" in record)
    values = metrics(result.information, regions, settings.smoothing)._asdict()
    for name in scores[0] if scores else ():
        values[name] = np.array([each[name] for each in scores], float)
    if "footprint" in record:
        values |= {"information": result.information, "expression_shift": result.expression_shift}
    if result.shift_matrix is not None:
        values["shift_matrix"] = result.shift_matrix
    return Batch(members, [part.replicate for part in parts for _ in part.members], values)
