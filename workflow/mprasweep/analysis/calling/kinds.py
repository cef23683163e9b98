"""Classification of calls as RNAP's or another factor's.

RNAP's matrix is scanned along the promoter, with every spacer. Where RNAP really binds, the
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
from mprasweep.simulation.binding import sigma70

_MIN_BOX_Z = 3.0  # chosen: the z of a box's predicted pattern
_MIN_CALL_Z = 2  # chosen: the same within a call, which is already significant
# Chosen: thresholds on the cosine of the measured and predicted patterns. The more other evidence
# there is for RNAP, the lower the threshold.
_COSINE_STRICT, _COSINE_TANNNT, _COSINE_BOX, _COSINE_AMBIGUOUS = 0.8, 0.7, 0.55, 0.4
_MIN_SHARE_INSIDE = 0.75  # chosen: the share of an RNAP call that must lie on RNAP's site
_UPSTREAM = 38  # chosen: bp before the start site, just clear of the -35 box
_MIN_TESTED = 4  # chosen: of a box's six positions; fewer would agree with it by chance
_PAD = 60  # chosen: blank positions at each end, so that a placement may overhang


class _Placement(NamedTuple):
    """`predicted` is (padded length, 4), on the scale of the measured scores; 0 outside `span`.

    It is `accepted` if it is taken for RNAP's site, and `complete` if both its boxes match.
    """

    span: slice
    predicted: Floats
    accepted: bool
    complete: bool

    @property
    def boxes(self) -> tuple[slice, slice]:
        start, stop = self.span.start, self.span.stop
        return (
            slice(start + sigma70.MINUS35.start, start + sigma70.MINUS35.stop),
            slice(stop + sigma70.MINUS10.start, stop + sigma70.MINUS10.stop),
        )


class Kinds:
    """Where one search puts RNAP, whose `matrix` is given, and so what kind each call is."""

    def __init__(self, search: Search, wild_type: Ints, tss: int | None, matrix: Floats) -> None:
        pad = (_PAD, _PAD), (0, 0)
        self._scores = np.pad(search.base_scores, pad)
        self._calls = list(map(_padded, search.calls))
        self._wild_type, self._tested = np.pad(wild_type, _PAD), np.pad(search.tested, _PAD)
        self._tss = None if tss is None else tss + _PAD
        inverse_errors = np.sqrt(np.pad(search.carriers, pad))
        self._placements = list(
            _placements(self._scores, inverse_errors, self._wild_type, self._tss, matrix)
        )

    @property
    def rnap_spans(self) -> list[slice]:
        """Strongest first. A span may overhang either end."""
        spans = (each.span for each in self._placements if each.accepted)
        return [slice(int(span.start) - _PAD, int(span.stop) - _PAD) for span in spans]

    def of(self, call: Call) -> str:
        """`rnap`, `activator`, `repressor`, `single_position`, `single_base` or `unknown`."""
        if call.base is not None:
            return "single_base"
        call, ambiguous = _padded(call), False
        for each in self._placements:
            if overlap(call, each.span):
                z, cosine = _agreement(each.predicted[call.span], self._scores[call.span])
                agrees = each.predicted[call.span].sum() * call.z > 0 and z > _MIN_CALL_Z
                # A call is taken for RNAP's on less evidence in a box, where that is expected.
                box_overlap = max(overlap(call, box) for box in each.boxes)
                in_box = 2 * box_overlap >= min(call.width, sigma70.BOX)
                min_cosine = _COSINE_BOX if in_box else _COSINE_STRICT
                inside = overlap(call, each.span) >= _MIN_SHARE_INSIDE * call.width
                if each.accepted and inside and agrees and cosine > min_cosine:
                    return "rnap"
                ambiguous |= bool(agrees and cosine > _COSINE_AMBIGUOUS)
        if call.width == 1:
            return "single_position"
        if call.z > 0:
            return "unknown" if ambiguous else "repressor"
        # Mutations lower expression. That indicates an activator only upstream of RNAP.
        starts = [each.span.stop for each in self._placements if each.accepted]
        starts = starts if self._tss is None else [self._tss]
        upstream = bool(starts) and (call.start + call.stop) / 2 < max(starts) - _UPSTREAM
        return "activator" if upstream and not ambiguous else "unknown"

    def _called(self, at_tss: bool) -> list[_Placement]:
        """The placements with a call on their -10 box, that do or do not serve the start site."""
        return [
            each
            for each in self._placements
            if each.accepted
            and self._tss is not None
            and (each.boxes[1].start - self._tss in sigma70.USUAL) == at_tss
            and any(overlap(call, each.boxes[1]) for call in self._calls)
        ]

    @property
    def rnap_at_tss(self) -> bool:
        return bool(self._called(at_tss=True))

    def check_tss(self, confirmed: bool = False) -> tuple[list[str], list[str]]:
        """Warnings that the start site is mistaken, and notes of promoters elsewhere.

        `confirmed` is whether other data show RNAP at the start site.
        """
        tss, others = self._tss, self._called(at_tss=False)
        if tss is None or not others:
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
        if confirmed or self.rnap_at_tss or not clear or self._tss_plausible(tss, others[0].span):
            return [], notes
        box, start = places[0]
        return [
            f"nothing marks a promoter at the start site, and RNAP's clearest -10 box is at"
            f" {box}, as if transcription began near {start}; check --tss, which would then be"
            f" about {tss - _PAD + start}"
        ], notes[1:]

    def _tss_plausible(self, tss: int, taken: slice) -> bool:
        """Whether a -10 box at the start site is mostly untested, or matches TAnnnT.

        Bases that are `taken` by the other promoter are AT-rich anyway, so they do not count.
        """
        boxes = tss + np.array(sigma70.USUAL)
        boxes = boxes[(boxes >= _PAD) & (boxes + sigma70.BOX <= self._wild_type.size - _PAD)]
        if not boxes.size:
            return False
        untested = self._tested[boxes[0] : boxes[-1] + sigma70.BOX].mean() < 0.5
        free = boxes[(boxes < taken.start) | (boxes + sigma70.BOX > taken.stop)]
        return bool(untested or _matches_tannnt(self._wild_type, free).any())


def _padded(call: Call) -> Call:
    return call._replace(start=call.start + _PAD, stop=call.stop + _PAD)


def _matches_tannnt(wild_type: Ints, box: Ints) -> Bools:
    """Whether it reads TAnnnT from each index."""
    return (wild_type[box] == 3) & (wild_type[box + 1] == 0) & (wild_type[box + 5] == 3)


def _agreement(predicted: Floats, scores: Floats) -> tuple[Floats, Floats]:
    """The z of the predicted pattern in the scores, and their cosine, over the last two axes.

    The cosine is disattenuated: the squared norm of the scores is reduced by that of their noise.
    """
    norm = np.sqrt((predicted**2).sum(axis=(-2, -1)))
    z = (predicted * scores).sum(axis=(-2, -1)) / np.maximum(norm, 1e-9)
    signal = (scores**2).sum(axis=(-2, -1)) - np.count_nonzero(scores, axis=(-2, -1)) + 1
    return z, z / np.sqrt(np.maximum(signal, np.maximum(z**2, 1)))


def _placements(
    scores: Floats, inverse_errors: Floats, wild_type: Ints, tss: int | None, matrix: Floats
) -> Iterator[_Placement]:
    """The best placement for each -10 box that the data support, strongest first."""
    candidates = []
    for spacer in sigma70.SPACERS:
        rows = sigma70.with_spacer(matrix, spacer)
        measured, weight = (
            sliding_window_view(each, len(rows), axis=0).swapaxes(1, 2)
            for each in (scores, inverse_errors)
        )
        wild_type_energies = rows[np.arange(len(rows)), sliding_window_view(wild_type, len(rows))]
        predicted = (wild_type_energies[..., None] - rows) * weight
        (z35, cosine35), (z10, cosine10) = (
            _agreement(predicted[:, box], measured[:, box])
            for box in (sigma70.MINUS35, sigma70.MINUS10)
        )
        match35 = (z35 > _MIN_BOX_Z) & (cosine35 > _COSINE_BOX)
        match10 = (z10 > _MIN_BOX_Z) & (cosine10 > _COSINE_BOX)
        tested = weight.sum(axis=2) > 0
        match35 &= tested[:, sigma70.MINUS35].sum(axis=1) >= _MIN_TESTED
        match10 &= tested[:, sigma70.MINUS10].sum(axis=1) >= _MIN_TESTED
        box = np.arange(len(wild_type_energies)) + len(rows) + sigma70.MINUS10.start
        at_tss = np.isin(box - tss, sigma70.USUAL) if tss is not None else box < 0
        accepted = (match35 & match10) | (at_tss & (match10 | (match35 & (z10 > 0))))
        # A -10 box alone, elsewhere, is RNAP's only if the wild type reads TAnnnT there.
        accepted |= match10 & _matches_tannnt(wild_type, box) & (cosine10 > _COSINE_TANNNT)
        strength = np.hypot(np.maximum(z35, 0), np.maximum(z10, 0))
        for first in np.flatnonzero(accepted | (match10 & (cosine10 > _COSINE_STRICT))):
            fields = first, box[first], predicted[first], match35[first] & match10[first]
            candidates.append((accepted[first], strength[first], *fields))
    taken: list[int] = []
    candidates.sort(key=lambda each: each[:2], reverse=True)
    for is_accepted, _, first, box, pattern, complete in candidates:
        if all(abs(box - other) > sigma70.BOX / 2 for other in taken):
            taken.append(box)
            span, padded = slice(first, first + len(pattern)), np.zeros_like(scores)
            padded[span] = pattern
            yield _Placement(span, padded, is_accepted, complete)
