"""Cutting a sweep into shards of about equal cost."""

import itertools
import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable

import numpy as np

from mprasweep import limits
from mprasweep.sweep.grid.cost import CLUSTER_SECONDS
from mprasweep.sweep.grid.planner import Planned

# On one machine: long enough to dwarf a job's start, and many enough to keep every core busy.
_LOCAL_SECONDS = 3.0, 60.0
_LOCAL_SHARDS = 64


def partition(planned: Planned, cluster: bool, done: Iterable[range] = ()) -> list[range]:
    """The datasets of each shard. Those `done`, which do not overlap, are kept as they were cut."""
    datasets = planned.plan.grid.datasets
    cuts = _cuts(planned, cluster)
    for shard in done:
        if shard.stop <= datasets:
            inside = slice(bisect_left(cuts, shard.start), bisect_right(cuts, shard.stop))
            cuts[inside] = shard.start, shard.stop
    return [range(start, stop) for start, stop in itertools.pairwise(cuts)]


def _cuts(planned: Planned, cluster: bool) -> list[int]:
    grid, total = planned.plan.grid, float(planned.seconds.sum())
    target = CLUSTER_SECONDS if cluster else np.clip(total / _LOCAL_SHARDS, *_LOCAL_SECONDS)
    count = grid.sweep.get("shards") or math.ceil(total / target)
    count = min(count, grid.datasets, limits.SHARDS.most)
    elapsed = np.concatenate([[0], np.cumsum(planned.seconds)])
    points = np.interp(np.linspace(0, total, count + 1), elapsed, np.arange(elapsed.size))
    cuts = np.rint(points * grid.replicates).astype(int)
    # A point's replicates share its set-up. So cut between points, if each shard then has enough
    # of them to stay about as long as the others.
    between = np.rint(points).astype(int) * grid.replicates
    if np.diff(between).min() >= 4 * grid.replicates:
        cuts = between
    order = np.arange(count + 1)
    spaced = np.minimum(np.maximum.accumulate(cuts - order), grid.datasets - count) + order
    return [int(cut) for cut in spaced]


def seconds(planned: Planned, shard: range) -> float:
    """A shard's estimated run time."""
    replicates = planned.plan.grid.replicates
    first, last = shard.start // replicates, (shard.stop - 1) // replicates
    return float(planned.seconds[first : last + 1].mean() * len(shard) / replicates)
