"""One list of sites for a promoter, from the calls of several searches."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mprasweep.analysis.calling.regression import MIN_WIDTH
from mprasweep.analysis.calling.search import Search
from mprasweep.analysis.calling.sites import Call, overlap, runs


class SearchedCall(NamedTuple):
    """`search` is the index of the one that called it."""

    call: Call
    search: int


def united(searches: Sequence[Search], shares: Sequence[float]) -> list[SearchedCall]:
    """From left to right, and apart. `shares` are the parts of alpha that the searches had.

    The strongest call sets a site's ends, and narrow ones come last, so that none hides a whole
    site. A later call adds the part that it alone covers, if that is significant by itself; and
    where it goes the other way, it cuts the earlier site at its own ends.
    """
    calls = [
        SearchedCall(call._replace(p_value=min(call.p_value / share, 1)), number)
        for number, (search, share) in enumerate(zip(searches, shares, strict=True))
        for call in search.calls
    ]
    sites: list[SearchedCall] = []
    calls.sort(key=lambda each: (each.call.width < MIN_WIDTH, -abs(each.call.z)))
    for call, number in calls:
        sites = [part for site in sites for part in _cut(site, call)]
        free = np.ones(call.width, dtype=bool)
        for earlier, _ in sites:
            free[max(earlier.start - call.start, 0) : max(earlier.stop - call.start, 0)] = False
        for start, stop in runs(free):
            part = call._replace(start=call.start + start, stop=call.start + stop)
            if part == call or (part.width >= MIN_WIDTH and _shows(part, call, searches[number])):
                sites.append(SearchedCall(part, number))
    return sorted(sites, key=lambda site: site.call.start)


def _cut(site: SearchedCall, by: Call) -> list[SearchedCall]:
    call = site.call
    if call.z * by.z > 0 or overlap(call, by.span) < min(MIN_WIDTH, by.width):
        return [site]
    # What would be left at either end stays attached, unless it is wide enough for a site.
    inner = [
        end for end in (by.start, by.stop) if min(end - call.start, call.stop - end) >= MIN_WIDTH
    ]
    ends = [call.start, *inner, call.stop]
    return [
        site._replace(call=call._replace(start=start, stop=stop)) for start, stop in pairwise(ends)
    ]


def _shows(part: Call, whole: Call, search: Search) -> bool:
    """Given the rest of its call, and the search's other calls."""
    rest = [whole._replace(stop=part.start), whole._replace(start=part.stop)]
    others = [call for call in search.calls if call[:2] != whole[:2]]
    z = search.equations.z([part, *(each for each in rest if each.width), *others])[0]
    return bool(z * np.sign(part.z) >= search.critical_z)
