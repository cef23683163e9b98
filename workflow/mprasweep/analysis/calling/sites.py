"""Stepwise site calling, and scoring calls against known sites."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from mprasweep.analysis.calling.mutations import Mutations
from mprasweep.analysis.calling.residuals import Residuals
from mprasweep.analysis.calling.scan import NARROWEST, Scan, Window, family_p
from mprasweep.arrays import Bools, Floats

ALPHA = 0.01
MIN_OVERLAP = 4
FEWEST_VARIANTS = 10
SMALLEST_P = 1e-300


class Call(NamedTuple):
    """Indices `start` to `stop`, the last left out. `z` > 0 where mutations raise expression.

    `p_value` is the chance of so strong a window anywhere on a promoter with no further site.
    """

    start: int
    stop: int
    z: float
    p_value: float


class Track:
    """One measurement of a library to search. `reads` is what each expression rests on.

    Tracks that are searched together divide the chance of a false call by their `share`. `tilt` is
    that of `Residuals`.
    """

    def __init__(
        self,
        mutations: Mutations,
        expression: Floats,
        reads: Floats,
        share: float = 1.0,
        tilt: bool = False,
    ) -> None:
        self.share, self.length = share, mutations.length
        self._scan, self._residuals = Scan(mutations), Residuals(mutations, expression, reads, tilt)

    def best(self, called: Bools) -> Window:
        others = self._scan.count(~called)
        self._left = self._residuals.given(called, others)
        return self._scan.best(self._left, ~called, others)

    def pushes(self, span: slice) -> float:
        """Positive if mutations here raise expression, beside the calls of the last search."""
        return self._scan.total(self._left, span)


def call_sites(
    mutations: Mutations, expression: Floats, reads: Floats, alpha: float = ALPHA
) -> list[Call]:
    """The calls of one measurement, from left to right."""
    if mutations.size < FEWEST_VARIANTS:
        return []
    return call_together([Track(mutations, expression, reads)], alpha)


def call_together(tracks: Sequence[Track], alpha: float = ALPHA) -> list[Call]:
    """The best window of any track is called if it is significant. Its effects are regressed out
    of every track, which lets weaker sites show; and so on until no window is significant.
    """
    length = tracks[0].length
    called, calls = np.zeros(length, dtype=bool), list[Call]()
    while True:
        windows = [track.best(called) for track in tracks]
        p_values = [family_p(w.z, length) / t.share for w, t in zip(windows, tracks, strict=True)]
        best = min(range(len(tracks)), key=lambda i: (p_values[i], -abs(windows[i].z)))
        (span, z), p_value = windows[best], max(p_values[best], SMALLEST_P)
        if not z or p_value > alpha:
            return _join(calls)
        new = np.zeros(length + 2, dtype=bool)
        new[1:-1][span] = ~called[span]
        # A window can reach across earlier calls. A piece that leans the other way only rode along.
        for start, stop in np.flatnonzero(np.diff(new)).reshape(-1, 2).tolist():
            if stop - start == new.sum() or tracks[best].pushes(slice(start, stop)) * z > 0:
                calls.append(Call(start, stop, z, p_value))
        called[span] = True


def _join(calls: list[Call]) -> list[Call]:
    """Calls that touch and agree become one. A sliver that joins none is dropped."""
    joined: list[Call] = []
    for call in sorted(calls):
        if joined and (last := joined[-1]).stop == call.start and last.z * call.z > 0:
            stronger = max(last, call, key=lambda each: abs(each.z))
            joined[-1] = stronger._replace(start=last.start, stop=call.stop)
        else:
            joined.append(call)
    return [call for call in joined if call.stop - call.start >= NARROWEST]


def overlap(call: Call, site: slice) -> int:
    return int(max(0, min(call.stop, site.stop) - max(call.start, site.start)))


def detects(calls: Iterable[Call], site: slice) -> bool:
    """Whether a call covers 4 bp of the site, or all of a shorter one."""
    return any(overlap(call, site) >= min(MIN_OVERLAP, site.stop - site.start) for call in calls)


def count_false(calls: Iterable[Call], sites: list[slice]) -> int:
    return sum(not any(overlap(call, site) for site in sites) for call in calls)
