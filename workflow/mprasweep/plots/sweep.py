"""The automatic plot of any sweep: which panels it gets, and where they go.

Each of a few cases has a facet of its own; `many` draws more, and samples. Only replicates are ever
averaged: a numeric axis that a panel does not show is held at its middle value, as the plot says.
"""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mprasweep.errors import InputError
from mprasweep.plots import facets, style
from mprasweep.plots.footprints import footprint, information_axis
from mprasweep.plots.many import plot_cases, plot_samples
from mprasweep.plots.page import WIDTH, Box, Page
from mprasweep.sweep.cube.reading import axes_of, footprint_at, own_metrics
from mprasweep.sweep.cube.summary import is_numeric, over_replicates, thinned, with_numeric_cases
from mprasweep.sweep.grid.plan import VARIABLES

MOST_CASES = 4  # with a facet each; more are read better as the rows of one
MOST_REGIONS, MOST_LINES = 8, 5  # as many as `style` has colours, and patterns of dashes
MOST_REPLICATES = 1000  # their mean is then known to 3% of their spread
_MOST_ROWS = 100  # of panels, which bounds the picture's memory
_TITLE, _HEADING, _ROW = 9, 5, 44  # millimetres


class Panel(NamedTuple):
    """A variable over some numeric axes; over two, for the one region or factor in `part`."""

    variable: str
    axes: tuple[str, ...]
    part: tuple[tuple[str, str], ...] = ()


def plot_sweep(cube: xr.Dataset) -> Figure:
    """Each case's metrics along the numeric axes, and its mean footprint."""
    cube = with_numeric_cases(cube)
    varied = [axis for axis in axes_of(cube) if cube.sizes[axis] > 1]
    if "noise" not in cube.data_vars or "signal" not in cube.data_vars:
        raise InputError("expected a whole cube, with its `signal` and `noise`")
    cube = _with_selected_dims(cube.squeeze([axis for axis in axes_of(cube) if axis not in varied]))
    sampled = [axis for axis in varied if "sampling" in cube[axis].attrs]
    numeric = [axis for axis in varied if is_numeric(cube[axis]) and axis not in sampled]
    cases = math.prod(cube.sizes[axis] for axis in varied if not is_numeric(cube[axis]))
    if not sampled and cases <= MOST_CASES:
        return _Plot(cube, varied).draw()
    numeric.sort(key=lambda axis: -cube.sizes[axis])
    held = _middles(_places(cube), numeric if sampled else numeric[1:])
    cube = cube.isel(held | dict.fromkeys(sampled[1:], 0))
    unshown = [*held, *sampled[1:]]
    notes = [f"Held at {facets.spelt(cube, unshown)}."] if unshown else []
    cube = cube.isel(replicate=slice(MOST_REPLICATES))
    return plot_samples(cube, sampled[0], notes) if sampled else plot_cases(cube, notes)


class _Plot:
    def __init__(self, cube: xr.Dataset, varied: list[str]) -> None:
        self.whole = cube
        self.cube = cube.isel(replicate=slice(MOST_REPLICATES), region=slice(MOST_REGIONS))
        numeric = [axis for axis in varied if is_numeric(cube[axis])]
        self.numeric = sorted(numeric, key=lambda axis: -cube.sizes[axis])
        self.places = _places(cube)
        self.middle = _middles(self.places, numeric)
        self.rows = list(self._rows())
        self._scales: dict[Panel, tuple[float, float]] = {}
        words = [axis for axis in varied if axis not in numeric]
        self.all_cases = math.prod(cube.sizes[axis] for axis in words)
        every = itertools.product(*(range(cube.sizes[axis]) for axis in words))
        most = max(1, min(MOST_CASES, _MOST_ROWS // (len(self.rows) + 1)))
        self.cases = [dict(zip(words, each, strict=True)) for each in itertools.islice(every, most)]
        self.colours = _colours(self.cube)

    def _rows(self) -> Iterator[list[Panel]]:
        variables = [
            *(name for name in facets.LABELS if name in self.cube.data_vars),
            *own_metrics(self.cube),
        ]
        pair = tuple(self.numeric[:2])
        groups: list[list[Panel]] = []
        if len(pair) == 2:
            for name in variables:
                dims = [dim for dim in ("region", "factor") if dim in self.cube[name].dims]
                parts = [
                    ((dim, label),) for dim in dims for label in self.cube[dim].values.tolist()
                ]
                if parts or not groups or groups[-1][0].part:
                    groups.append([])
                groups[-1] += [Panel(name, pair, part) for part in parts] or [Panel(name, pair)]
        for axes in [(axis,) for axis in self.numeric[2:]] if len(pair) == 2 else [pair]:
            groups.append([Panel(name, axes) for name in variables])
        for group in groups:
            width = math.ceil(len(group) / math.ceil(len(group) / 3))
            yield from (group[i : i + width] for i in range(0, len(group), width))

    @property
    def _dense(self) -> bool:
        return len(self.numeric) > 1 and self.cube.sizes[self.numeric[1]] > MOST_LINES

    def draw(self) -> Figure:
        several, recorded = self.all_cases > 1, "information" in self.cube
        beside = several and recorded and [len(row) for row in self.rows] == [2]
        shares = [_ROW] * len(self.rows) + ([_ROW - 6] if recorded and not beside else [])
        keys = self._keys()
        top = _TITLE + 4 * len(keys) - 2
        height = top + (sum(shares) + _HEADING * several) * len(self.cases)
        with Page(height, self.cube, width=220 if beside else WIDTH) as page:
            facets.title(page, self.cube)
            for line, (label, colours) in enumerate(keys.items()):
                facets.key(page, _TITLE + 4 * line, label, colours)
            alike: dict[Panel, list[Axes]] = defaultdict(list)
            blocks = page.body.inset(top=top).rows(*[1] * len(self.cases))
            for case, block in zip(self.cases, blocks, strict=True):
                cube = self.cube.isel(case)
                if several:
                    page.text(2, block.y + 3, facets.spelt(cube, case), size=8, weight="bold")
                boxes = block.inset(top=_HEADING * several).rows(*shares)
                if beside:
                    boxes = boxes[0].columns(1.05, 1)
                for row, box in zip(self.rows, boxes, strict=False):
                    rooms = box.columns(*[1] * max(len(row), 2))
                    for panel, room in zip(row, rooms, strict=False):
                        alike[panel].append(self._panel(page, room, cube, panel))
                if recorded:
                    alike[Panel("information", ("position",))].append(
                        self._footprint(page, boxes[-1], cube)
                    )
            for panel, axes in alike.items():
                if not (len(panel.axes) == 2 and self._dense):
                    _share_scale(axes, panel)
            self._notes(page)
        return page.figure

    def _keys(self) -> dict[str, dict[Any, Any]]:
        """The colours of lines, under the name of what they tell apart."""
        keys: dict[str, dict[Any, Any]] = {}
        if len(self.numeric) > 1 and not self._dense:
            keys[facets.axis_label(self.cube[self.numeric[1]])] = self._shades()
        if len(self.numeric) not in (0, 2):
            along = "".join(f", along {style.shown(axis, 20)}" for axis in self.numeric[2:3])
            keys[f"region{along}"] = self.colours
        return keys

    def _shades(self) -> dict[Any, Any]:
        return style.shades(self.cube[self.numeric[1]].values.tolist())

    def _values(self, cube: xr.Dataset, panel: Panel) -> xr.DataArray:
        held = {axis: place for axis, place in self.middle.items() if axis not in panel.axes}
        return cube[panel.variable].isel(held).sel(dict(panel.part))

    def _panel(self, page: Page, box: Box, cube: xr.Dataset, panel: Panel) -> Axes:
        label = facets.LABELS.get(panel.variable) or style.shown(panel.variable, 30)
        values, places = self._values(cube, panel), {axis: self.places[axis] for axis in panel.axes}
        part = "".join(style.shown(name, 16) for _, name in panel.part)
        if not panel.axes:
            # Bars need no key, so each case has the colours that it would have alone.
            return facets.bars(page, box, values, label, _colours(cube))
        if len(panel.axes) == 1:
            return facets.lines(page, box, values.isel(places), *panel.axes, label, self.colours)
        if self._dense:
            means = over_replicates(values, places)[0].T
            ax = facets.heat_map(page, box, means, self._colour_scale(panel))
            ax.set_title(f"{part}: {label[0].lower()}{label[1:]}" if part else label)
        else:
            ax = facets.lines(page, box, values.isel(places), panel.axes[0], label, self._shades())
            ax.set_title(part)
        return ax

    def _colour_scale(self, panel: Panel) -> tuple[float, float]:
        """One for all cases, so that they can be compared."""
        if panel not in self._scales:
            places = {axis: self.places[axis] for axis in panel.axes}
            facets_ = (self._values(self.cube.isel(case), panel) for case in self.cases)
            means = np.array([over_replicates(each, places)[0] for each in facets_])
            finite = means[np.isfinite(means)]
            if panel.variable in facets.LABELS or not finite.size:
                finite = np.append(finite, 0)
            low, high = float(finite.min()), float(finite.max())
            self._scales[panel] = low, high if high > low else low + 1
        return self._scales[panel]

    def _footprint(self, page: Page, box: Box, cube: xr.Dataset) -> Axes:
        cell = cube[["information", "expression_shift"]].isel(self.middle)
        mean = cell.mean("replicate", keep_attrs=True)
        title = "Mean footprint" if cube.sizes["replicate"] > 1 else "Footprint"
        where = f" at {facets.spelt(cell, self.middle)}" if self.middle else ""
        return footprint(page, box, footprint_at(mean), title + where)

    def _notes(self, page: Page) -> None:
        count = self.cube.sizes["replicate"]
        if count > 1:
            spread = "" if self._dense and len(self.numeric) == 2 else " ± SD"
            first = "the first " if count < self.whole.sizes["replicate"] else ""
            page.note(f"Mean{spread} of {first}{count:,} replicates.")
        if len(self.numeric) > 2:
            held = facets.spelt(self.cube.isel(self.middle), self.middle)
            page.note(f"An axis that a panel does not show is held at {held}.")
        page.note_any_cut(len(self.cases), self.all_cases, "cases")
        page.note_any_cut(self.cube.sizes["region"], self.whole.sizes["region"], "regions")


def _places(cube: xr.Dataset) -> dict[str, np.ndarray]:
    """Those to draw on each axis. A panel shows two axes at most, so their product needs no cap."""
    return thinned(cube, most=math.prod(cube.sizes.values()))


def _middles(places: dict[str, np.ndarray], axes: list[str]) -> dict[str, Any]:
    return {axis: places[axis][len(places[axis]) // 2] for axis in axes}


def _with_selected_dims(cube: xr.Dataset) -> xr.Dataset:
    """A cube of which one replicate, region or factor was selected has that dimension again."""
    for dim in {"region", "factor"} & cube.coords.keys() - set(cube.dims):
        names = [name for name, each in VARIABLES.items() if dim in each.dims and name in cube]
        cube = cube.drop_vars([dim, *names]).assign(cube[names].expand_dims(dim))
    return cube if "replicate" in cube.dims else cube.expand_dims("replicate")


def _colours(cube: xr.Dataset) -> dict[str, str]:
    """For the regions and factors that have values in it."""
    names = (
        name
        for dim in ("region", "factor")
        if dim in cube.dims
        for name in cube[dim].values.tolist()
        if any(each.sel({dim: name}).notnull().any() for each in cube.values() if dim in each.dims)
    )
    return style.colours(dict.fromkeys(names))


def _share_scale(axes: list[Axes], panel: Panel) -> None:
    """One scale for a panel in every facet. Ours start at 0; a user's metric may not."""
    ends = [ax.get_ylim() if panel.axes else ax.get_xlim() for ax in axes if ax.has_data()]
    low, high = (min(end[0] for end in ends), max(end[1] for end in ends)) if ends else (0, 1)
    if panel.variable in facets.LABELS:
        low, high = 0, 1.04 if panel.variable in ("detected", "found") else high
    for ax in axes:
        if panel.variable == "information":
            information_axis(ax, high)
        else:
            ax.set(**{"ylim" if panel.axes else "xlim": (low, high)})
