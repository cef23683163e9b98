"""A page of a figure for each value of the axes that it does not know.

A figure with `needs` lists the axes that it knows. One without knows those that its code names, and
those that it shows by itself when it is given the whole cube.
"""

import itertools
import math
import sys
from collections.abc import Callable, Collection, Iterator, Mapping
from typing import NamedTuple

import xarray as xr
from matplotlib.figure import Figure
from matplotlib.text import Text

from mprasweep import limits
from mprasweep.errors import InputError
from mprasweep.pipeline.jobs.needs import page_axes
from mprasweep.plots import labels, style
from mprasweep.sweep.cube.reading import recipe
from mprasweep.sweep.grid.points import Dimension

Cubes = Mapping[str, xr.Dataset]
Draw = Callable[[Cubes], Figure]
# Sets of axes that are tried on a figure with no `needs`: all those of five axes.
_MOST_TRIALS = 32


class PageAxis(NamedTuple):
    axis: Dimension
    sweeps: list[str]


def declared_pages(
    draw: Draw, cubes: Cubes, known: Mapping[str, Collection[str]]
) -> Iterator[tuple[str, Figure]]:
    """Each page with its heading. `known` has the axes of each sweep that the figure draws."""
    return _pages(draw, cubes, _unknown(cubes, lambda sweep, axis: axis.name in known[sweep]))


def inferred_pages(
    draw: Draw, cubes: Cubes, words: Collection[str]
) -> Iterator[tuple[str, Figure]]:
    """The same for a figure whose code has these `words`, and that lists no axes.

    It gets the fewest axes as pages with which it draws, and hides none. Failing that, it gets the
    most with which it draws, and its heading names the others.
    """
    every = _unknown(cubes, lambda sweep, axis: False)
    unnamed = [each for each in every if not {each.axis.name, *each.axis.varied} & set(words)]
    errors: list[Exception] = []
    fallback: tuple[list[PageAxis], list[PageAxis]] | None = None
    for paged in itertools.islice(_trials(unnamed, every), _MOST_TRIALS):
        if fallback and any(each not in unnamed for each in paged):
            break
        pages = _pages(draw, cubes, paged)
        try:
            first = next(pages)
        except Exception as error:
            errors.append(error)
            continue
        hidden = [each for each in unnamed if each not in paged and _hides(first[1], each.axis)]
        if not hidden:
            return itertools.chain([first], pages)
        fallback = paged, hidden
    if fallback is None:
        raise next((each for each in errors if isinstance(each, _TooManyPages)), errors[0])
    paged, hidden = fallback
    mixed = f"With every value of {', '.join(style.shown(each.axis.name) for each in hidden)}"
    pages = _pages(draw, cubes, paged)
    return (("; ".join(filter(None, [heading, mixed])), figure) for heading, figure in pages)


class _TooManyPages(InputError):
    pass


def _unknown(cubes: Cubes, knows: Callable[[str, Dimension], bool]) -> list[PageAxis]:
    axes = {
        sweep: [axis for axis in recipe(cube)[0].dimensions if not knows(sweep, axis)]
        for sweep, cube in cubes.items()
    }
    return [PageAxis(*each) for each in page_axes(axes)]


def _trials(unnamed: list[PageAxis], every: list[PageAxis]) -> Iterator[list[PageAxis]]:
    """The fewest first, and of those the last, as a new axis is added after the others.

    An axis that the code names comes only as a last resort: the name may be another sweep's.
    """
    for size in range(len(unnamed) + 1):
        yield from (list(some[::-1]) for some in itertools.combinations(unnamed[::-1], size))
    for named in every[::-1]:
        if named not in unnamed:
            yield [each for each in every if each in (*unnamed, named)]


def _hides(figure: Figure, axis: Dimension) -> bool:
    """Whether a figure has several values of an axis in it, and no word of that.

    Samples are drawn to be taken together, and so need none.
    """
    if axis.method or len(axis.coordinates) == 1:
        return False
    texts = [each.get_text().lower() for each in figure.findobj(Text)]
    if any(name.lower() in text for name in (axis.name, axis.label) for text in texts):
        return False
    in_legends = [
        text.get_text()
        for legend in (*figure.legends, *filter(None, (ax.get_legend() for ax in figure.axes)))
        for text in legend.get_texts()
    ]
    return not all(str(value) in in_legends for value in axis.coordinates)


def _pages(draw: Draw, cubes: Cubes, axes: list[PageAxis]) -> Iterator[tuple[str, Figure]]:
    sizes = [len(each.axis.coordinates) for each in axes]
    if math.prod(sizes) > limits.FIGURE_PAGES.most:
        names = ", ".join(each.axis.name for each in axes)
        raise _TooManyPages(
            f"it cannot draw {names}, and a page for each value is {limits.FIGURE_PAGES.passed};"
            " use fewer values, or select one in the script"
        )
    for places in itertools.product(*map(range, sizes)):
        page, parts = dict(cubes), []
        for (axis, sweeps), place in zip(axes, places, strict=True):
            page |= {sweep: page[sweep].isel({axis.name: place}) for sweep in sweeps}
            part = labels.of_point(cubes[sweeps[0]], axis.name, place)
            if len(sweeps) < len(cubes):
                part += f" (in {style.shown(', '.join(sweeps))} only)"
            parts.append(part)
        if pyplot := sys.modules.get("matplotlib.pyplot"):
            pyplot.close("all")  # or a script that uses it would draw over its last page
        yield "; ".join(parts), draw(page)
