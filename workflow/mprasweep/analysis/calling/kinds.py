"""Telling RNAP's calls from other factors'.

RNAP's matrix is laid everywhere on the promoter, with every spacer. Where RNAP really binds, the
measured effect of each base agrees with what the matrix predicts, in both boxes; at the start
site, one box is enough.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from mprasweep.analysis.calling.mutations import Mutations
from mprasweep.analysis.calling.sites import Call, overlap
from mprasweep.arrays import Floats, Ints
from mprasweep.binding import sigma70

_CLEAR = 3.0
_VERY_ALIKE, _ALIKE, _UNALIKE = 0.8, 0.55, 0.4
_MARGIN = 60  # of blank positions at each end, so that a placement may hang over


class _Placement(NamedTuple):
    """`predicted` is (padded length, 4), on the scale of the measured scores; 0 outside `span`."""

    span: slice
    predicted: Floats
    certain: bool

    @property
    def boxes(self) -> tuple[slice, slice]:
        first, stop, early, late = self.span.start, self.span.stop, sigma70.MINUS35, sigma70.MINUS10
        return slice(first + early.start, first + early.stop), slice(
            stop + late.start, stop + late.stop
        )


def kinds(
    calls: Sequence[Call],
    mutations: Mutations,
    residuals: Floats,
    wild_type: Ints,
    tss: int | None,
    matrix: Floats,
) -> list[str]:
    """`rnap`, `activator`, `repressor` or `unknown`, for each call.

    `residuals` is (variants,) weighted scores of expression, and `matrix` is RNAP's.
    """
    if not calls:
        return []
    scores, found = _evidence(mutations, residuals, wild_type, tss, matrix)
    start = None if tss is None else tss + _MARGIN
    moved = (each._replace(start=each.start + _MARGIN, stop=each.stop + _MARGIN) for each in calls)
    return [_kind(call, scores, found, start) for call in moved]


def rnap_placements(
    mutations: Mutations, residuals: Floats, wild_type: Ints, tss: int | None, matrix: Floats
) -> list[slice]:
    """Where the data put RNAP's matrix, strongest first. A span may hang over either end."""
    spans = (
        each.span
        for each in _evidence(mutations, residuals, wild_type, tss, matrix)[1]
        if each.certain
    )
    return [slice(int(span.start) - _MARGIN, int(span.stop) - _MARGIN) for span in spans]


def about_the_start(
    mutations: Mutations, residuals: Floats, wild_type: Ints, tss: int | None, matrix: Floats
) -> list[str]:
    """A warning if RNAP shows most clearly where it cannot serve the start site."""
    if tss is None or not (spans := rnap_placements(mutations, residuals, wild_type, tss, matrix)):
        return []
    if (box := spans[0].stop + sigma70.MINUS10.start - tss) in sigma70.USUAL:
        return []
    return [
        f"RNAP's clearest -10 box is at {box}, which would put the start site near index"
        f" {spans[0].stop}; check tss, unless the promoter has several"
    ]


def _evidence(
    mutations: Mutations, residuals: Floats, wild_type: Ints, tss: int | None, matrix: Floats
) -> tuple[Floats, list[_Placement]]:
    """(padded length, 4) the z of each mutation, and the placements that those support."""
    pad = (_MARGIN, _MARGIN), (0, 0)
    carriers = np.pad(np.asarray(mutations.by_base.sum(axis=0)).reshape(-1, 4), pad)
    totals = np.pad(np.asarray(residuals @ mutations.by_base).reshape(-1, 4), pad)
    scores = totals / np.sqrt(np.maximum(carriers, 1)) / (residuals.std() or 1)
    start = None if tss is None else tss + _MARGIN
    found = list(_placements(scores, np.sqrt(carriers), np.pad(wild_type, _MARGIN), start, matrix))
    return scores, found


def _agreement(predicted: Floats, scores: Floats) -> tuple[Floats, Floats]:
    """Over the last two axes: the z of the predicted pattern, and the share of the scores' length
    that lies along it, once the part that is noise is taken out.
    """
    length = np.sqrt((predicted**2).sum(axis=(-2, -1)))
    z = (predicted * scores).sum(axis=(-2, -1)) / np.maximum(length, 1e-9)
    signal = (scores**2).sum(axis=(-2, -1)) - np.count_nonzero(scores, axis=(-2, -1)) + 1
    return z, z / np.sqrt(np.maximum(signal, np.maximum(z**2, 1)))


def _placements(
    scores: Floats, precision: Floats, wild_type: Ints, tss: int | None, matrix: Floats
) -> Iterator[_Placement]:
    """The best placement for each -10 box that the data support, strongest first."""
    candidates = []
    for spacer in sigma70.SPACERS:
        rows = sigma70.with_spacer(matrix, spacer)
        seen, weight = (
            sliding_window_view(each, len(rows), axis=0).swapaxes(1, 2)
            for each in (scores, precision)
        )
        own = rows[np.arange(len(rows)), sliding_window_view(wild_type, len(rows))]
        predicted = (own[..., None] - rows) * weight
        (z35, like35), (z10, like10) = (
            _agreement(predicted[:, box], seen[:, box])
            for box in (sigma70.MINUS35, sigma70.MINUS10)
        )
        good35, good10 = (z35 > _CLEAR) & (like35 > _ALIKE), (z10 > _CLEAR) & (like10 > _ALIKE)
        box = np.arange(len(own)) + len(rows) + sigma70.MINUS10.start
        at_start = np.isin(box - tss, sigma70.USUAL) if tss is not None else box < 0
        certain = (good35 & good10) | (at_start & (good10 | (good35 & (z10 > 0))))
        # A -10 box alone, elsewhere, is RNAP's only if the wild type reads TAnnnT there.
        consensus = (wild_type[box] == 3) & (wild_type[box + 1] == 0) & (wild_type[box + 5] == 3)
        certain |= good10 & consensus & (like10 > 0.7)
        strength = np.hypot(np.maximum(z35, 0), np.maximum(z10, 0))
        for first in np.flatnonzero(certain | (good10 & (like10 > _VERY_ALIKE))):
            candidates.append(
                (certain[first], strength[first], first, box[first], predicted[first])
            )
    taken: list[int] = []
    for sure, _, first, box, some in sorted(candidates, key=lambda each: each[:2], reverse=True):
        if all(abs(box - other) > 3 for other in taken):
            taken.append(box)
            whole = np.zeros_like(scores)
            whole[span := slice(first, first + len(some))] = some
            yield _Placement(span, whole, sure)


def _kind(call: Call, scores: Floats, placements: list[_Placement], tss: int | None) -> str:
    span, width, doubtful = slice(call.start, call.stop), call.stop - call.start, False
    for each in placements:
        if overlap(call, each.span):
            z, alike = _agreement(each.predicted[span], scores[span])
            agrees = each.predicted[span].sum() * call.z > 0 and z > 2
            # A call is taken for RNAP's on less evidence in a box, where that is to be expected.
            boxed = 2 * max(overlap(call, box) for box in each.boxes) >= min(width, 6)
            inside = overlap(call, each.span) >= 0.75 * width
            if each.certain and inside and agrees and alike > (_ALIKE if boxed else _VERY_ALIKE):
                return "rnap"
            doubtful |= bool(agrees and alike > _UNALIKE)
    if call.z > 0:
        return "unknown" if doubtful else "repressor"
    # Mutations lower expression. That is an activator's mark only upstream of RNAP.
    starts = [each.span.stop for each in placements if each.certain] if tss is None else [tss]
    upstream = bool(starts) and (call.start + call.stop) / 2 < max(starts) - 38
    return "activator" if upstream and not doubtful else "unknown"
