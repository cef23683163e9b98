"""What a call is, and scoring calls against known sites."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from mprasweep.arrays import Bools

ALPHA = 0.01  # chosen: the default family-wise error rate of a promoter
MIN_OVERLAP = 4  # derived: bp of a site that a call must cover, the minimum window width
_MAX_GAP = 10  # chosen: bp; an untested gap this long could contain a whole site
SMALLEST_P = 1e-300  # numerical: keeps a p-value's logarithm finite
# Chosen: a base or position is isolated if its neighbours have under this share of its effect.
ISOLATION_RATIO = 1 / 3


class Call(NamedTuple):
    """The half-open interval `start` to `stop`. `z` > 0 where mutations raise expression.

    `p_value` is adjusted for the whole scan, under the null hypothesis of no further site.
    `base` is given where the call is of one substitution alone.
    """

    start: int
    stop: int
    z: float
    p_value: float
    base: int | None = None

    @property
    def span(self) -> slice:
        return slice(self.start, self.stop)

    @property
    def width(self) -> int:
        return self.stop - self.start


def runs(mask: Bools) -> list[tuple[int, int]]:
    """The start and stop of each run of true values."""
    padded = np.concatenate([[False], mask, [False]])
    edges = np.flatnonzero(padded[1:] != padded[:-1]).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def overlap(call: Call, site: slice) -> int:
    return int(max(0, min(call.stop, site.stop) - max(call.start, site.start)))


def detects(calls: Iterable[Call], site: slice) -> bool:
    """Whether a call covers 4 bp of the site, or all of a shorter one."""
    return any(overlap(call, site) >= min(MIN_OVERLAP, site.stop - site.start) for call in calls)


def extend_over_gaps(calls: list[Call], tested: Bools) -> list[Call]:
    """Extends each call over half of any short untested gap beside it.

    If only G and C are mutated, no call could otherwise cover 4 bp of a site that has few.
    """
    gaps = [(a, b) for a, b in runs(~tested) if a > 0 and b < tested.size and b - a < _MAX_GAP]
    starts, stops = {b: (a + b) // 2 for a, b in gaps}, {a: (a + b + 1) // 2 for a, b in gaps}
    return [
        call._replace(
            start=starts.get(call.start, call.start), stop=stops.get(call.stop, call.stop)
        )
        for call in calls
    ]


def count_false(calls: Iterable[Call], sites: list[slice]) -> int:
    return sum(not any(overlap(call, site) for site in sites) for call in calls)
