"""From selected segments to calls: backward elimination, trimming and merging."""

from functools import cache

import numpy as np

from mprasweep.analysis.calling.normal_equations import NormalEquations
from mprasweep.analysis.calling.regression import GRAM_TOLERANCE, MIN_WIDTH
from mprasweep.analysis.calling.significance import MIN_Z
from mprasweep.analysis.calling.sites import ISOLATION_RATIO, Call, runs
from mprasweep.arrays import Bools, Floats

_REVERSAL_DISTANCE = 6  # chosen: bp, about half a helical turn


def refine_segments(
    segments: list[Call], equations: NormalEquations, critical_z: float
) -> tuple[list[Call], list[Call]]:
    """The calls in order of position, and the sign reversals that were left out of them."""
    segments = _backward_elimination(sorted(segments), equations)
    if not segments:
        return [], []
    pairs = zip(segments, equations.conditional(segments), strict=True)
    trimmed = [part for segment, system in pairs for part in _trim(segment, *system, critical_z)]
    trimmed = [part for each in trimmed for part in _split_at_untested(each, equations.tested)]
    if trimmed != segments:
        segments = _backward_elimination(trimmed, equations)
    merged = _merge_adjacent(segments, equations.effects)
    reversals = [call for call in merged if _is_sign_reversal(call, merged, equations.effects)]
    calls = [call for call in merged if call not in reversals]
    if calls and equations.alias_group[-1] + 1 < equations.alias_group.size:
        calls = _resolve_aliased(calls, equations)
    return calls if calls == segments else _backward_elimination(calls, equations), reversals


def _backward_elimination(calls: list[Call], equations: NormalEquations) -> list[Call]:
    """Drops the weakest call until each has a conditional z of `MIN_Z`, in its own direction.

    A window can have been significant only because a true site was not yet selected.
    """
    while calls:
        z = equations.z(calls)
        directed = z * np.sign([call.z for call in calls])
        if directed.min() >= MIN_Z:
            return [call._replace(z=float(each)) for call, each in zip(calls, z, strict=True)]
        calls = [call for i, call in enumerate(calls) if i != directed.argmin()]
    return []


def _trim(call: Call, gram: Floats, totals: Floats, critical_z: float) -> list[Call]:
    """Recursively removes flanks or a gap that have no effect, if the rest is clearly stronger.

    `gram` is (width, width) and `totals` (width,). A removed part with a significant effect of the
    opposite sign becomes a segment of its own.
    """
    width, sign = call.width, np.sign(call.z)
    if width == 1:
        return [call]
    kept, max_removed_z = _trim_candidates(width)
    products, ones = kept @ gram, np.ones(width)  # `@ ones` is a faster sum over positions
    kept_variance, covariance = (products * kept) @ ones, products @ ones
    variance, total, kept_total = gram.sum(), totals.sum() * sign, kept @ totals * sign
    partial = kept_variance - covariance**2 / variance
    estimable = partial > 10 * GRAM_TOLERANCE * gram.trace()
    partial = np.where(estimable, partial, np.inf)
    # The z of the kept part given the whole, and of the removed part given the kept one.
    contrast_z = (kept_total - covariance * total / variance) / np.sqrt(partial)
    removed_total = total - covariance * kept_total / kept_variance
    removed_z = removed_total / np.sqrt(partial * variance / kept_variance)
    contrast_z[(removed_z >= max_removed_z) | ~estimable] = 0
    if contrast_z.max() < critical_z:
        return [call]
    best, found = kept[contrast_z.argmax()] > 0, []
    for side, chosen in ((1, best), (-1, ~best)):
        for start, stop in runs(chosen):
            part, others = slice(start, stop), np.r_[:start, stop:width]
            segment = call._replace(
                start=call.start + start, stop=call.start + stop, z=side * call.z
            )
            slopes = np.linalg.solve(gram[np.ix_(others, others)], gram[others, part]).T
            part_gram = gram[part, part] - slopes @ gram[others, part]
            part_totals = totals[part] - slopes @ totals[others]
            if side > 0 or part_totals.sum() * sign < -critical_z * np.sqrt(part_gram.sum()):
                found += _trim(segment, part_gram, part_totals, critical_z)
    return sorted(found)


@cache
def _trim_candidates(width: int) -> tuple[Floats, Floats]:
    """(candidates, width) 1 at kept positions, and (candidates,) the removed part's limit on z."""
    starts, stops = np.triu_indices(width + 1, 1)
    inner = (np.arange(width) >= starts[:, None]) & (np.arange(width) < stops[:, None])
    gaps = (stops - starts >= MIN_WIDTH) & (starts > 0) & (stops < width)
    kept = np.vstack([inner, ~inner[gaps]]).astype(float)
    # No site is 2 or 3 bp wide, so only flanks of the opposite sign can trim one to that.
    too_narrow = (kept.sum(axis=1) > 1) & (kept.sum(axis=1) < MIN_WIDTH)
    return kept, np.where(too_narrow, -MIN_Z, MIN_Z)


def _split_at_untested(call: Call, tested: Bools) -> list[Call]:
    """Parts that end on tested positions, and span fewer than `MIN_WIDTH` untested in a row."""
    if tested[call.span].all():
        return [call]
    inside = call.start + np.flatnonzero(tested[call.span])
    parts = np.split(inside, np.flatnonzero(np.diff(inside) > MIN_WIDTH) + 1)
    return [
        call._replace(start=int(each[0]), stop=int(each[-1]) + 1) for each in parts if each.size
    ]


def _mean_effect(call: Call, effects: Floats) -> float:
    """Over the call's positions; positive in the call's own direction."""
    return float(effects[call.span].sum() / call.width * np.sign(call.z))


def _gap(first: Call, second: Call) -> int:
    return max(first.start - second.stop, second.start - first.stop)


def _merge_adjacent(calls: list[Call], effects: Floats) -> list[Call]:
    """Merges calls of one sign that are within 1 bp, or within 3 bp if one is narrow.

    A single position that is far stronger than its neighbour stays separate.
    """
    merged = calls[:1]
    for call in calls[1:]:
        last = merged[-1]
        narrow, wide = sorted((last, call), key=lambda each: each.width)
        near = _gap(last, call) < (MIN_WIDTH if narrow.width < MIN_WIDTH else 2)
        comparable = narrow.width > 1 or (
            ISOLATION_RATIO * _mean_effect(narrow, effects) < _mean_effect(wide, effects)
        )
        if last.z * call.z > 0 and near and comparable:
            merged[-1] = last._replace(stop=call.stop, p_value=min(last.p_value, call.p_value))
        else:
            merged.append(call)
    return merged


def _is_sign_reversal(call: Call, calls: list[Call], effects: Floats) -> bool:
    """Whether a call is narrow, touches one of opposite sign, and is weaker than one nearby.

    A real site has positions where the wild type is a poor match, so that mutations strengthen it.
    """
    if call.width >= MIN_WIDTH:
        return False
    effect = _mean_effect(call, effects)
    others = [
        each for each in calls if each.z * call.z < 0 and _gap(each, call) < _REVERSAL_DISTANCE
    ]
    return any(_gap(each, call) <= 1 for each in others) and any(
        each.width >= MIN_WIDTH and _mean_effect(each, effects) > effect for each in others
    )


def _resolve_aliased(calls: list[Call], equations: NormalEquations) -> list[Call]:
    """Places the ends of calls where tiles identify only the mean effect of each alias group.

    A call keeps its strongest group whole. Of a group at either end, it keeps the share of
    positions that equals that group's effect over the strongest's.
    """
    group, extended = equations.alias_group, list[Call]()
    for call in calls:
        start = int(group.searchsorted(group[call.start]))
        start = max(start, extended[-1].stop if extended else 0)
        stop = int(group.searchsorted(group[call.stop - 1], "right"))
        if start < stop:
            extended.append(call._replace(start=start, stop=stop))
    extended, found = _merge_adjacent(extended, equations.effects), []
    for call, (gram, totals) in zip(extended, equations.conditional(extended), strict=True):
        members = group[call.span] == np.unique(group[call.span])[:, None]
        widths = members.sum(axis=1)
        effects = np.linalg.solve(members @ gram @ members.T, members @ totals) * np.sign(call.z)
        kept = np.round(widths * np.clip(effects / np.abs(effects).max(), 0, 1)).astype(int)
        nonempty = np.flatnonzero(np.where(widths > 1, kept, 1))
        if nonempty.size:
            first, last = nonempty[[0, -1]]
            removed, ends = np.where(widths > 1, widths - kept, 0), call.start + widths.cumsum()
            start, stop = ends[first] - widths[first] + removed[first], ends[last] - removed[last]
            if start < stop:
                found.append(call._replace(start=int(start), stop=int(stop)))
    return found
