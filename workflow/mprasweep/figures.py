"""The public names for drawing a figure from cubes. docs/api.md explains each."""

from mprasweep.plots import shapes, style
from mprasweep.plots.axes import legend, log_scale, plain_axes
from mprasweep.plots.curves import curves, mark
from mprasweep.plots.footprints import (
    cropped,
    footprint,
    footprint_and_shifts,
    footprints,
    shift_matrix,
    stacked,
    tallest,
)
from mprasweep.plots.labels import axis_label, title_of
from mprasweep.plots.page import Box, Page
from mprasweep.plots.selection import by_region, examples, note_differences, pick, regions_of
from mprasweep.plots.states import promoter, states_and_weights
from mprasweep.simulation.model import Model
from mprasweep.sweep.cube.reading import at, footprint_at, scenario_at

__all__ = [  # noqa: RUF022 - in the order of the manual
    "Page",
    "Box",
    "Model",
    "pick",
    "examples",
    "at",
    "footprint_at",
    "scenario_at",
    "by_region",
    "regions_of",
    "axis_label",
    "title_of",
    "note_differences",
    "curves",
    "mark",
    "footprint",
    "footprints",
    "cropped",
    "tallest",
    "stacked",
    "shift_matrix",
    "footprint_and_shifts",
    "states_and_weights",
    "promoter",
    "plain_axes",
    "log_scale",
    "legend",
    "style",
    "shapes",
]
