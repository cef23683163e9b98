"""Stepwise site calling, and scoring calls against known sites."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from mprasweep.analysis.calling.mutations import Mutations
from mprasweep.analysis.calling.residuals import Residuals
from mprasweep.analysis.calling.scan import NARROWEST, Scan, family_p
from mprasweep.arrays import Floats

ALPHA = 0.01
MIN_OVERLAP = 4
_FEWEST_VARIANTS = 10


class Call(NamedTuple):
    """Indices `start` to `stop`, the last left out. `z` > 0 where mutations raise expression.

    `p_value` is the chance of so strong a window anywhere on a promoter with no further site.
    """

    start: int
    stop: int
    z: float
    p_value: float


def call_sites(
    mutations: Mutations, expression: Floats, reads: Floats, alpha: float = ALPHA
) -> list[Call]:
    """Calls from left to right. `reads` is the count that each variant's expression rests on.

    The best window is called if it is significant; its effects are regressed out, which lets
    weaker sites show; and so on until no window is significant.
    """
    if mutations.size < _FEWEST_VARIANTS:
        return []
    scan, residuals = Scan(mutations), Residuals(mutations, expression, reads)
    called = np.zeros(mutations.length, dtype=bool)
    calls: list[Call] = []
    while True:
        others = scan.count(~called)
        span, z = scan.best(residuals.given(called, others), ~called, others)
        if not z or (p_value := family_p(z, mutations.length)) > alpha:
            return _join(calls)
        new = np.zeros(mutations.length + 2, dtype=bool)
        new[1:-1][span] = ~called[span]
        edges = np.flatnonzero(np.diff(new)).reshape(-1, 2).tolist()
        calls += [Call(start, stop, z, p_value) for start, stop in edges]
        called[span] = True


def _join(calls: list[Call]) -> list[Call]:
    """Calls that touch become one if they agree in direction, or if either is a sliver."""
    joined: list[Call] = []
    for call in sorted(calls):
        if joined and (last := joined[-1]).stop == call.start:
            narrow, wide = sorted((last, call), key=lambda each: each.stop - each.start)
            if last.z * call.z > 0:
                wide = max(last, call, key=lambda each: abs(each.z))
            if last.z * call.z > 0 or narrow.stop - narrow.start < NARROWEST:
                joined[-1] = wide._replace(start=last.start, stop=call.stop)
                continue
        joined.append(call)
    return joined


def overlap(call: Call, site: slice) -> int:
    return int(max(0, min(call.stop, site.stop) - max(call.start, site.start)))


def detects(calls: Iterable[Call], site: slice) -> bool:
    """Whether a call covers 4 bp of the site, or all of a shorter one."""
    return any(overlap(call, site) >= min(MIN_OVERLAP, site.stop - site.start) for call in calls)


def count_false(calls: Iterable[Call], sites: list[slice]) -> int:
    return sum(not any(overlap(call, site) for site in sites) for call in calls)
