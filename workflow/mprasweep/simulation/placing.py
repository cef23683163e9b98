"""Where a factor's matrix lies: at its `start`, over its `site`, or at its best match."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from mprasweep import dna
from mprasweep.arrays import Floats, Ints
from mprasweep.errors import SettingError
from mprasweep.schema.scenario import Factor
from mprasweep.simulation.binding import sigma70

# In kBT: how much better a match must be for RNAP to go where it cannot serve the start site.
_OFF_THE_START = 2.0
# How many places a message lists: of those that match a site, or else of the nearest.
_MOST_MATCHES, _MOST_NEAR = 6, 3


class Place(NamedTuple):
    """`first` is an index. `matrix` is as its own strand reads it, or None if uniform."""

    first: int
    reverse: bool
    matrix: Floats | None


def place(factor: Factor, values: Floats | None, size: int, bases: list[Ints], tss: int) -> Place:
    """`bases` are versions of the promoter to look in, in order. Errors have the factor's keys."""
    reverse, searches = factor.strand == "-", factor.start == "best"
    matrices = list(_with_spacers(factor, values))
    first, stop, either = 0, bases[0].size, False
    if factor.site is not None:
        first, turned = _find(factor.site, bases, tss)
        stop, either, reverse = first + len(factor.site), not reverse, reverse or turned
        exact = [each for each in matrices if (size if each is None else len(each)) == stop - first]
        if exact:
            return Place(first, reverse, exact[0])
    elif not searches:
        assert isinstance(factor.start, int)
        return Place(factor.start + tss, reverse, matrices[0])
    if values is None:
        if searches:
            raise SettingError("start", "a uniform matrix matches anywhere; give a position")
        raise SettingError(
            "site", f"it has {stop - first} bases and the matrix {size}; make them equal"
        )

    is_rnap, options = factor.matrix.name == "rnap" or factor.spacer is not None, []
    for matrix in matrices:
        assert matrix is not None
        for turn in (False, True) if either else (reverse,):
            energies = _match_energies(matrix, bases[0], turn)
            starts = np.arange(bases[0].size - len(matrix) + 1)
            if not searches:  # the shorter of the two lies inside the longer
                fits = (starts - first) * (starts + len(matrix) - stop) <= 0
            elif is_rnap and not turn:
                box = starts + len(matrix) + sigma70.MINUS10.start - tss
                fits = box + sigma70.BOX <= 0  # the -10 box ends before the start site
                energies = energies + _OFF_THE_START * ~np.isin(box, sigma70.USUAL)
            else:
                fits = starts >= 0
            options += [(energies[i], Place(int(i), turn, matrix)) for i in np.flatnonzero(fits)]
    if not options:
        raise SettingError(
            "start" if searches else "site",
            "the matrix does not fit there; give more of the promoter, or check promoter.tss",
        )
    return min(options, key=lambda option: option[0])[1]


def _match_energies(matrix: Floats, bases: Ints, reverse: bool) -> Floats:
    """(offsets,) the energy at each, above that of random DNA."""
    if len(matrix) > bases.size:
        return np.empty(0)
    centred = matrix - matrix.mean(axis=1, keepdims=True)
    forward = dna.turned(centred) if reverse else centred
    return forward[np.arange(len(matrix)), sliding_window_view(bases, len(matrix))].sum(axis=1)


def _with_spacers(factor: Factor, values: Floats | None) -> Iterator[Floats | None]:
    """With no `spacer`, RNAP tries each if it is to be placed, the commonest first."""
    open_ = (
        factor.matrix.name == "rnap"
        and not factor.matrix.rows
        and not isinstance(factor.start, int)
    )
    if factor.spacer is None and not open_:
        yield values
    elif values is None or len(values) != sigma70.LENGTH:
        raise SettingError(
            "spacer", f"only a whole `rnap` matrix, of {sigma70.LENGTH} rows, has one; remove it"
        )
    else:
        spacers = [factor.spacer] if factor.spacer else sigma70.COMMONEST_FIRST
        yield from (sigma70.with_spacer(values, spacer) for spacer in spacers)


def _find(site: str, versions: list[Ints], tss: int) -> tuple[int, bool]:
    """The one place that has these bases, and whether they are on the other strand."""
    wanted = dna.encode(site)
    if wanted.size > versions[0].size:
        raise SettingError("site", "it is longer than the promoter; give the site alone")
    for bases in versions:
        windows = sliding_window_view(bases, wanted.size)
        misses = np.array(
            [(windows != each).sum(axis=1) for each in (wanted, dna.other_strand(wanted))]
        )
        if (misses == 0).any():
            break
    nearest = misses.min(axis=0)  # a palindrome matches both strands in one place
    if np.count_nonzero(nearest == 0) == 1:
        return int(nearest.argmin()), bool(misses[0, nearest.argmin()])
    matches = int(np.count_nonzero(nearest == 0))
    places = [
        f"{i - tss}..{i - tss + wanted.size - 1} ({'+-'[misses[:, i].argmin()]} strand"
        + (f", {dna.decode(windows[i])}, {nearest[i]} unlike)" if nearest[i] else ")")
        for i in np.argsort(nearest, kind="stable")[: min(matches, _MOST_MATCHES) or _MOST_NEAR]
    ]
    problem = (
        f"it matches {matches} places" if matches else "it is on neither strand. The nearest are"
    )
    mend = "give more of its bases, or `start`" if matches else "correct it, or give `start`"
    raise SettingError("site", f"{problem}: {'; '.join(places)}. To mend it, {mend}")
