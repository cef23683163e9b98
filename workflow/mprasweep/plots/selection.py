"""Choosing what a figure shows of a cube: its examples, and its regions."""

import itertools
from collections.abc import Iterable
from typing import Any

import xarray as xr

from mprasweep.plots import style
from mprasweep.plots.labels import title_of
from mprasweep.plots.page import Page
from mprasweep.schema.state_names import RNAP
from mprasweep.simulation.regions import RNAP_BOXES
from mprasweep.sweep.cube.reading import axes_of, differences, footprint_at, recipe, scenario_at
from mprasweep.sweep.cube.summary import is_numeric

# Settings that a note names; it counts any others.
_MOST_NOTED = 3


def pick(axis: xr.DataArray, *preferred: Any, count: int = 0) -> list[Any]:
    """Distinct values of an axis, in order: as many as are `preferred`, or at most `count`.

    Each preferred value is taken if the axis has it. The others are chosen to span the axis; a
    single one is its middle.
    """
    values = sorted(axis.values.tolist()) if is_numeric(axis) else axis.values.tolist()
    count = min(count or len(preferred), len(values))
    places = {values.index(value) for value in preferred if value in values}
    if count == 1 and not places:
        places = {len(values) // 2 if is_numeric(axis) else 0}

    def distance(place: int) -> float:
        return min((abs(place - taken) for taken in places), default=len(values))

    while len(places) < count:
        free = {0, len(values) - 1} - places or range(len(values))
        places.add(max(sorted(free), key=distance))
    return [values[place] for place in sorted(places)]


def examples(cube: xr.Dataset, axis: str, values: Iterable[Any]) -> dict[str, xr.Dataset]:
    """The footprint at each of these values of an axis, under a title that says that value."""
    found = [footprint_at(cube, **{axis: value}) for value in values]
    titles = [title_of(cube[axis], each[axis].item()) for each in found]
    if len(set(titles)) < len(titles):  # such as the cases `a_b` and `A_b`
        titles = [style.shown(each[axis].item()) for each in found]
    return dict(zip(titles, found, strict=True))


def regions_of(cube: xr.Dataset) -> list[str]:
    """A cube's regions, with the −35 and −10 boxes as one, `rnap`, which comes first."""
    names = cube["region"].values.tolist()
    if set(RNAP_BOXES) <= set(names):
        return [RNAP, *(name for name in names if name not in (RNAP, *RNAP_BOXES))]
    return names


def by_region(cube: xr.Dataset, variable: str, *regions: str) -> xr.Dataset:
    """`signal` or `snr`, as a variable for each of these regions, or for all if none is named.

    `rnap` is the mean of the −35 and −10 boxes, unless a region has that name, and `noise` is the
    noise.
    """
    return xr.Dataset(
        {
            name: cube[name] if name == "noise" else in_region(cube[variable], name)
            for name in regions or cube["region"].values.tolist()
        }
    )


def in_region(variable: xr.DataArray, region: str) -> xr.DataArray:
    """`signal` or `snr` in one region."""
    if region == RNAP and RNAP not in variable["region"]:
        return variable.sel(region=RNAP_BOXES).mean("region")
    return variable.sel(region=region, drop=True)


def note_differences(page: Page, curves: xr.Dataset, shown: xr.Dataset) -> None:
    """Says on the page how the cube of some examples differs from that of their curves, other than
    along the curves' axes.
    """
    along = [axis for axis in recipe(curves)[0].dimensions if axis.name in curves.dims]
    varied = {path for axis in along for path in axis.paths}
    base = scenario_at(curves).settings
    found: dict[str, tuple[str, str]] = {}
    for places in itertools.product(*(range(shown.sizes[axis]) for axis in axes_of(shown))):
        own = scenario_at(shown.isel(dict(zip(axes_of(shown), places, strict=True)))).settings
        found |= {path: pair for path, pair in differences(own, base).items() if path not in varied}
    if thresholds := found.pop("analysis.threshold", None):
        page.note(
            "Bins part at the {1} for the curves, and at the {0} for the examples.".format(
                *thresholds
            )
        )
    for path, (there, usual) in itertools.islice(found.items(), _MOST_NOTED):
        page.note(style.shown(f"In the examples, {path} is {there}; in the curves, {usual}.", 120))
    if len(found) > _MOST_NOTED:
        page.note("More of their settings differ.")
