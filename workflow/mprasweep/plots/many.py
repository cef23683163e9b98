"""The automatic plot of a sweep over samples, or over many cases. Only replicates are averaged."""

import itertools
import math
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mprasweep.analysis.metrics import smooth
from mprasweep.plots import facets, style
from mprasweep.plots.axes import log_scale, plain_axes
from mprasweep.plots.page import Box, Page
from mprasweep.plots.shapes import colour_bar
from mprasweep.schema.scenario import SMOOTHING
from mprasweep.sweep.cube.reading import axes_of, own_metrics
from mprasweep.sweep.cube.summary import drawn_places, is_numeric, over_replicates, varied_along

# What one picture can show and still be read: dots in a panel, rows of cases, rows with a label,
# blocks of panels, and panels side by side.
_MOST_DOTS, _MOST_ROWS, _MOST_NAMED, _MOST_BLOCKS, _MOST_ACROSS = 2000, 200, 60, 4, 5
_GROUPS, _FEWEST_IN_GROUP = 8, 8  # of dots, whose means make the line of a trend
_TOP, _ROW, _LINE = 12, 38, 3.2  # millimetres: the heading, a row of panels, and one case


def plot_samples(cube: xr.Dataset, axis: str, notes: list[str]) -> Figure:
    """A dot for each sample and a trend, against each setting; a block for each other case."""
    names = [name for name in varied_along(cube, axis) if is_numeric(cube[name])]
    others = [each for each in axes_of(cube) if each != axis]
    cases = list(np.ndindex(*(cube.sizes[each] for each in others)))
    places, variables = {axis: drawn_places(cube, axis, _MOST_DOTS)}, _variables(cube)
    across = math.ceil(len(names) / math.ceil(len(names) / _MOST_ACROSS))
    down, shown = len(variables) * math.ceil(len(names) / across), cases[:_MOST_BLOCKS]
    colours = style.colours(_parts(cube))
    height = _TOP + (_ROW * down + 5 * bool(others)) * len(shown)
    with Page(height, cube, width=max(140, 48 * across)) as page:
        _heading(page, cube, colours)
        alike: dict[str, list[Axes]] = {name: [] for name in variables}
        blocks = page.body.inset(top=_TOP).rows(*[1] * len(shown))
        for case, block in zip(shown, blocks, strict=True):
            own = cube.isel(dict(zip(others, case, strict=True)))
            page.text(2, block.y + 3, facets.spelt(own, others), size=8, weight="bold")
            rows = iter(block.inset(top=5 * bool(others)).rows(*[1] * down))
            for variable, label in variables.items():
                means = over_replicates(own[variable], places)[0]
                for number, name in enumerate(names):
                    if not number % across:
                        boxes = next(rows).columns(*[1] * across)
                    title = "" if number % across else label
                    ax = plain_axes(
                        page, boxes[number % across], facets.axis_label(cube[name]), title
                    )
                    _scatter(ax, means, name, colours)
                    alike[variable].append(ax)
        for variable, axes in alike.items():
            _one_scale(axes, "y", variable)
        count = f"{len(places[axis]):,} of {cube.sizes[axis]:,} points"
        page.note(f"Dots: {count}, each {_mean_of(cube)}. Lines: means of equal groups of them.")
        page.note_any_cut(len(shown), len(cases), "cases")
        for note in notes:
            page.note(note)
    return page.figure


def _scatter(ax: Axes, means: xr.DataArray, setting: str, colours: dict[str, str]) -> None:
    x = means[setting].to_numpy()
    for part, values in _by_part(means):
        known = np.isfinite(values) & np.isfinite(x)
        xs, ys, ink = x[known], values[known], colours.get(part, style.INK)
        look: dict[str, Any] = {"ms": 3.2 if x.size < 400 else 1.8, "mew": 0, "clip_on": False}
        ax.plot(xs, ys, ".", alpha=0.35, color=ink, rasterized=True, **look)
        if xs.size >= 2 * _FEWEST_IN_GROUP:
            edges = np.quantile(
                xs, np.linspace(0, 1, min(_GROUPS, xs.size // _FEWEST_IN_GROUP) + 1)
            )
            group = xs if np.unique(xs).size <= _GROUPS else np.digitize(xs, edges[1:-1])
            groups = [group == each for each in np.unique(group)]
            trend = np.array([(np.median(xs[g]), ys[g].mean()) for g in groups if g.sum() > 4])
            ax.plot(*trend.reshape(-1, 2).T, color=ink, lw=1.2, zorder=3)
    if means[setting].attrs.get("scale") == "log":
        log_scale(ax, "x")
    elif x.dtype.kind == "i":
        ax.locator_params("x", integer=True)


def plot_cases(cube: xr.Dataset, notes: list[str]) -> Figure:
    """A row for each case, with its variables and its mean footprint side by side.

    One numeric axis may remain. It runs across each panel, which is then a heat map.
    """
    words = [axis for axis in axes_of(cube) if not is_numeric(cube[axis])]
    (along,) = [axis for axis in axes_of(cube) if axis not in words] or [""]
    every = math.prod(cube.sizes[axis] for axis in words)
    first = max(1, _MOST_ROWS * cube.sizes[words[0]] // every)
    cube = cube.isel({words[0]: slice(first)})
    places = {axis: np.arange(cube.sizes[axis]) for axis in words}
    cases = list(itertools.product(*(cube[axis].values.tolist() for axis in words)))[:_MOST_ROWS]
    labels = [", ".join(map(facets.label, case)) for case in cases]
    if along:
        places[along] = cube[along].values.argsort()
    panels: list[tuple[str, str, list[tuple[str, np.ndarray]]]] = []
    for variable, label in _variables(cube).items():
        parts = _by_part(over_replicates(cube[variable], places)[0], len(places))
        parts = [
            (part, each.reshape(math.prod(each.shape[: len(words)]), -1)[: len(labels)])
            for part, each in parts
        ]
        panels += (
            [(variable, label, [each]) for each in parts] if along else [(variable, label, parts)]
        )
    panels = panels[: 2 * _MOST_ACROSS]
    colours, recorded = style.colours(_parts(cube)), "information" in cube
    named = len(labels) <= _MOST_NAMED
    margin = 4 + 1.3 * min(max(map(len, labels)), 28) * named
    widths = [margin, *[46 if along else 38] * len(panels), *[84] * recorded]
    with Page(
        _TOP + 20 + _LINE * min(len(labels), _MOST_NAMED), cube, width=max(sum(widths), 150)
    ) as page:
        _heading(page, cube, {} if along else colours)
        _, *boxes = page.body.inset(top=_TOP, bottom=10).columns(*widths)
        axes = []
        for (variable, label, parts), box in zip(panels, boxes, strict=False):
            if along:
                axes.append(_heat(page, box, parts[0][1], style.SEQUENTIAL))
                facets.mark_cells(axes[-1].xaxis, cube[along].sortby(along), 4)
                axes[-1].set_title(
                    ": ".join(filter(None, [style.shown(parts[0][0], 12), variable]))
                )
            else:
                axes.append(ax := page.axes(box.inset(left=2, right=3)))
                for part, values in parts:
                    ink = colours.get(part, style.INK)
                    ax.plot(
                        values, range(len(labels)), "o", ms=2.5, mew=0, color=ink, clip_on=False
                    )
                ax.set_xlabel(label)
                ax.locator_params("x", nbins=3)
                ax.grid(named, axis="y", color="#EEEEEE", lw=0.5)
                _one_scale([ax], "x", variable)
        if recorded:
            middle = {along: int(places[along][len(places[along]) // 2])} if along else {}
            axes.append(_footprints(page, boxes[-1], cube.isel(middle), words, len(labels)))
            notes = notes + [
                f"Footprints are at {facets.spelt(cube.isel(middle), middle)}."
            ] * bool(along)
        for ax in axes:
            ticks = range(len(labels) * named)
            ax.set_yticks(ticks, [labels[i][:28] * (ax is axes[0]) for i in ticks], size=6)
            ax.set_ylim(len(labels) - 0.5, -0.5)
            ax.tick_params(axis="y", length=0)
        page.note(f"Rows: {', '.join(map(style.shown, words))}. Each value is {_mean_of(cube)}.")
        page.note_any_cut(len(labels), every, "cases")
        for note in notes:
            page.note(note)
    return page.figure


def _footprints(page: Page, box: Box, cube: xr.Dataset, words: list[str], rows: int) -> Axes:
    places = {axis: np.arange(cube.sizes[axis]) for axis in words}
    positions = cube["position"].values
    means = (over_replicates(cube[name], places)[0] for name in ("information", "expression_shift"))
    bits, shifts = (
        smooth(each.values.reshape(-1, positions.size)[:rows], SMOOTHING) for each in means
    )
    ax = _heat(page, box, bits * np.sign(shifts), style.DIVERGING, positions[0])
    ax.set_xlabel(style.position_label(positions[0]))
    page.note("Footprints are in bits. Red: mutations raise expression; blue: they lower it.")
    return ax


def _heat(page: Page, box: Box, values: np.ndarray, colours: Any, first: float = 0.5) -> Axes:
    """(rows, columns) values, whose first column is centred on `first`."""
    inner, finite = box.inset(left=2, right=13), np.append(values[np.isfinite(values)], 0)
    reach = np.abs(finite).max() or 1
    low, high = (-reach, reach) if colours is style.DIVERGING else (finite.min(), finite.max() or 1)
    ax, (rows, columns) = page.axes(inner), values.shape
    extent = first - 0.5, first + columns - 0.5, rows - 0.5, -0.5
    ax.imshow(
        values, colours, vmin=low, vmax=high, extent=extent, aspect="auto", interpolation="none"
    )
    bar = Box(inner.x + inner.width + 1.2, inner.y, 1.6, min(inner.height, 25))
    colour_bar(page, bar, colours, {0: low, 0.5: (low + high) / 2, 1: high}, digits=2)
    return ax


def _variables(cube: xr.Dataset) -> dict[str, str]:
    ours = {name: label for name, label in facets.LABELS.items() if name in cube.data_vars}
    return ours | {name: style.shown(name, 30) for name in own_metrics(cube)}


def _parts(cube: xr.Dataset) -> list[str]:
    names = (name for dim in ("region", "factor") if dim in cube.dims for name in cube[dim].values)
    return list(dict.fromkeys(map(str, names)))


def _by_part(means: xr.DataArray, axes: int = 1) -> list[tuple[str, np.ndarray]]:
    """For each region or factor, if `means` has that dimension after its axes."""
    if means.ndim == axes:
        return [("", means.to_numpy())]
    parts = map(str, means[means.dims[-1]].values)
    return list(zip(parts, np.moveaxis(means.to_numpy(), -1, 0), strict=True))


def _heading(page: Page, cube: xr.Dataset, colours: dict[str, str]) -> None:
    facets.title(page, cube)
    if colours:
        facets.key(page, 9, "region", colours, dashed=False)


def _one_scale(axes: list[Axes], side: str, variable: str) -> None:
    """Ours start at 0; a user's metric may not."""
    lows, highs = zip(*(getattr(ax, f"get_{side}lim")() for ax in axes), strict=True)
    for ax in axes:
        ax.set(**{f"{side}lim": (0 if variable in facets.LABELS else min(lows), max(highs))})


def _mean_of(cube: xr.Dataset) -> str:
    count = cube.sizes["replicate"]
    return f"the mean of {count:,} replicates" if count > 1 else "one dataset"
