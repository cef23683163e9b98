"""Telling RNAP's calls from other factors'.

RNAP's matrix is laid everywhere on the promoter, with every spacer. Where RNAP really binds, the
measured effect of each base agrees with what the matrix predicts, in both boxes; at the start
site, one box is enough.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from mprasweep.analysis.calling.search import Search
from mprasweep.analysis.calling.sites import Call, overlap
from mprasweep.arrays import Bools, Floats, Ints
from mprasweep.binding import sigma70

_CLEAR = 3.0  # the z at which a box shows
_LEANS = 2  # the z at which a call, already significant, leans the way that the matrix predicts
# How much of the measured pattern lies along the predicted one: a cosine, less the noise. The more
# else speaks for RNAP, the less is asked.
_VERY_ALIKE, _ALIKE_FOR_A_BOX, _ALIKE, _UNALIKE = 0.8, 0.7, 0.55, 0.4
_INSIDE = 0.75  # the share of a call that must lie on RNAP's site, for the call to be RNAP's
_UPSTREAM = 38  # bp before the start site, which is just clear of the -35 box
_FEWEST_TESTED = 4  # of a box's six positions; fewer would agree with it by chance
_MARGIN = 60  # of blank positions at each end, so that a placement may hang over


class _Placement(NamedTuple):
    """`predicted` is (padded length, 4), on the scale of the measured scores; 0 outside `span`.

    It is `complete` if both its boxes show.
    """

    span: slice
    predicted: Floats
    certain: bool
    complete: bool

    @property
    def boxes(self) -> tuple[slice, slice]:
        first, stop, early, late = self.span.start, self.span.stop, sigma70.MINUS35, sigma70.MINUS10
        return slice(first + early.start, first + early.stop), slice(
            stop + late.start, stop + late.stop
        )


class Kinds:
    """Where one search puts RNAP, whose `matrix` is given, and so what kind each call is."""

    def __init__(self, search: Search, wild_type: Ints, tss: int | None, matrix: Floats) -> None:
        pad = (_MARGIN, _MARGIN), (0, 0)
        self._scores, self._calls = (
            np.pad(search.base_scores, pad),
            list(map(_padded, search.calls)),
        )
        self._wild_type, self._tested = np.pad(wild_type, _MARGIN), np.pad(search.tested, _MARGIN)
        self._tss = None if tss is None else tss + _MARGIN
        precision = np.sqrt(np.pad(search.carriers, pad))
        self._placements = list(
            _placements(self._scores, precision, self._wild_type, self._tss, matrix)
        )

    @property
    def rnap_spans(self) -> list[slice]:
        """Strongest first. A span may hang over either end."""
        spans = (each.span for each in self._placements if each.certain)
        return [slice(int(span.start) - _MARGIN, int(span.stop) - _MARGIN) for span in spans]

    def of(self, call: Call) -> str:
        """`rnap`, `activator`, `repressor`, `single_position`, `single_base` or `unknown`."""
        if call.base is not None:
            return "single_base"
        call, doubtful = _padded(call), False
        for each in self._placements:
            if overlap(call, each.span):
                z, alike = _agreement(each.predicted[call.span], self._scores[call.span])
                agrees = each.predicted[call.span].sum() * call.z > 0 and z > _LEANS
                # A call is taken for RNAP's on less evidence in a box, where that is expected.
                boxed = 2 * max(overlap(call, box) for box in each.boxes) >= min(
                    call.width, sigma70.BOX
                )
                inside = overlap(call, each.span) >= _INSIDE * call.width
                if (
                    each.certain
                    and inside
                    and agrees
                    and alike > (_ALIKE if boxed else _VERY_ALIKE)
                ):
                    return "rnap"
                doubtful |= bool(agrees and alike > _UNALIKE)
        if call.width == 1:
            return "single_position"
        if call.z > 0:
            return "unknown" if doubtful else "repressor"
        # Mutations lower expression. That is an activator's mark only upstream of RNAP.
        starts = [each.span.stop for each in self._placements if each.certain]
        starts = starts if self._tss is None else [self._tss]
        upstream = bool(starts) and (call.start + call.stop) / 2 < max(starts) - _UPSTREAM
        return "activator" if upstream and not doubtful else "unknown"

    def _called(self, usual: bool) -> list[_Placement]:
        """The placements with a call on their -10 box, that do or do not serve the start site."""
        return [
            each
            for each in self._placements
            if each.certain
            and self._tss is not None
            and (each.boxes[1].start - self._tss in sigma70.USUAL) == usual
            and any(overlap(call, each.boxes[1]) for call in self._calls)
        ]

    @property
    def at_the_start(self) -> bool:
        return bool(self._called(usual=True))

    def about_the_start(self, borne_out: bool = False) -> tuple[list[str], list[str]]:
        """Warnings that the start site is mistaken, and notes of promoters elsewhere.

        `borne_out` is whether other data show RNAP at the start site.
        """
        if (tss := self._tss) is None or not (others := self._called(usual=False)):
            return [], []
        places = [(each.boxes[1].start - tss, each.span.stop - tss) for each in others]
        notes = [
            f"RNAP may also bind with its -10 box at {box}, and start transcription near {start}"
            for box, start in places
        ]
        clear = others[0].complete and all(
            any(call.z < 0 and overlap(call, box) >= sigma70.BOX / 2 for call in self._calls)
            for box in others[0].boxes
        )
        if borne_out or self.at_the_start or not clear or self._may_start(tss, others[0].span):
            return [], notes
        box, start = places[0]
        return [
            f"nothing marks a promoter at the start site, and RNAP's clearest -10 box is at"
            f" {box}, as if transcription began near {start}; check --tss, which would then be"
            f" about {tss - _MARGIN + start}"
        ], notes[1:]

    def _may_start(self, tss: int, taken: slice) -> bool:
        """Whether one could not have shown there, or the wild type reads like a promoter.

        Bases that are `taken` by the other promoter are rich in A and T for its sake.
        """
        boxes = tss + np.array(sigma70.USUAL)
        boxes = boxes[(boxes >= _MARGIN) & (boxes + sigma70.BOX <= self._wild_type.size - _MARGIN)]
        if not boxes.size:
            return False
        untested = self._tested[boxes[0] : boxes[-1] + sigma70.BOX].mean() < 0.5
        free = boxes[(boxes < taken.start) | (boxes + sigma70.BOX > taken.stop)]
        return bool(untested or _reads_like_a_box(self._wild_type, free).any())


def _padded(call: Call) -> Call:
    return call._replace(start=call.start + _MARGIN, stop=call.stop + _MARGIN)


def _reads_like_a_box(wild_type: Ints, box: Ints) -> Bools:
    """Whether it reads TAnnnT from each index."""
    return (wild_type[box] == 3) & (wild_type[box + 1] == 0) & (wild_type[box + 5] == 3)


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
        tested = weight.sum(axis=2) > 0
        good35 &= tested[:, sigma70.MINUS35].sum(axis=1) >= _FEWEST_TESTED
        good10 &= tested[:, sigma70.MINUS10].sum(axis=1) >= _FEWEST_TESTED
        box = np.arange(len(own)) + len(rows) + sigma70.MINUS10.start
        at_start = np.isin(box - tss, sigma70.USUAL) if tss is not None else box < 0
        certain = (good35 & good10) | (at_start & (good10 | (good35 & (z10 > 0))))
        # A -10 box alone, elsewhere, is RNAP's only if the wild type reads TAnnnT there.
        certain |= good10 & _reads_like_a_box(wild_type, box) & (like10 > _ALIKE_FOR_A_BOX)
        strength = np.hypot(np.maximum(z35, 0), np.maximum(z10, 0))
        for first in np.flatnonzero(certain | (good10 & (like10 > _VERY_ALIKE))):
            facts = first, box[first], predicted[first], good35[first] & good10[first]
            candidates.append((certain[first], strength[first], *facts))
    taken: list[int] = []
    candidates.sort(key=lambda each: each[:2], reverse=True)
    for sure, _, first, box, some, complete in candidates:
        if all(abs(box - other) > sigma70.BOX / 2 for other in taken):
            taken.append(box)
            whole = np.zeros_like(scores)
            whole[span := slice(first, first + len(some))] = some
            yield _Placement(span, whole, sure, complete)
