"""Forwards the names that figure scripts used in version 0.1.0, so that copies of them still run.

A script of today has a `draw` function and xarray Datasets; see scripts/figures.
"""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from types import SimpleNamespace
from typing import Any

import xarray as xr

from mprasweep.paper import signals
from mprasweep.pipeline.jobs.drawing_inputs import DrawingInputs
from mprasweep.pipeline.jobs.script import arguments
from mprasweep.plots import axes, footprints, page, shapes, states, style
from mprasweep.plots import curves as _curves
from mprasweep.sweep.cube.reading import at, footprint_at, scenario_at


class _Cube:
    def __init__(self, dataset: xr.Dataset) -> None:
        self.dataset = dataset

    def labels(self, dim: str) -> list[Any]:
        return self.dataset[dim].values.tolist()

    def model(self, **labels: Any) -> Any:
        return scenario_at(self.dataset, **labels)

    def example(self, **labels: Any) -> xr.Dataset:
        return footprint_at(self.dataset, **labels)

    def curve(self, variable: str, region: str = "noise", /, **labels: Any) -> xr.DataArray:
        return _by_region(self, variable, region, **labels)[region]


def _by_region(cube: _Cube, variable: str, *regions: str, **labels: Any) -> xr.Dataset:
    return signals.by_region(at(cube.dataset, **labels), variable, *regions)


@contextmanager
def _figure(height: float, width: float = page.WIDTH) -> Iterator[tuple[page.Page, Any]]:
    with arguments() as (plan, *outputs):
        given = DrawingInputs(plan)
        cubes = {name: _Cube(cube) for name, cube in given.cubes.items()}
        sources: list[Any] = [*given.scenarios.values(), *given.cubes.values()]
        with page.Page(height, *sources, width=width) as sheet:
            yield sheet, SimpleNamespace(cubes=cubes, models=given.scenarios)
        page.save(sheet.figure, *outputs)


_FORWARDED: dict[str, Any] = {
    "curves": SimpleNamespace(**vars(axes) | vars(_curves), by_region=_by_region),
    "page": SimpleNamespace(**vars(page), figure=_figure),
    "footprints": footprints,
    "shapes": shapes,
    "states": states,
    "style": style,
}
curves = _FORWARDED["curves"]
sys.modules.update({f"{__name__}.{name}": module for name, module in _FORWARDED.items()})
