"""Panels about the first dataset at a point of a cube: its variants, and their expression."""

import json

import numpy as np
import xarray as xr
from matplotlib.colors import ListedColormap

from mprasweep.plots import style
from mprasweep.plots.axes import plain_axes
from mprasweep.plots.page import Box, Page
from mprasweep.simulation.model import Model
from mprasweep.simulation.replicate import Replicate
from mprasweep.sweep.cube.reading import scenario_at

_BARS, _SHOWN_PERCENTILE = 40, 99.5


def mutations(page: Page, box: Box, cell: xr.Dataset, count: int) -> None:
    """Where the first `count` variants of a cell's library are mutated."""
    model, library = _library(cell)
    ax = plain_axes(page, box, style.POSITION, "Variant")
    _, block = next(iter(library.variants))
    wild_type, positions = model.mutagenesis.wild_type, model.layout.positions
    mutated = block.bases(wild_type)[:count] != wild_type
    extent = positions[0] - 0.5, positions[-1] + 0.5, len(mutated) + 0.5, 0.5
    inks = ListedColormap([style.PALE, style.INK])
    ax.imshow(mutated, inks, vmin=0, vmax=1, extent=extent, aspect="auto", interpolation="none")


def expression_histogram(page: Page, box: Box, cell: xr.Dataset) -> None:
    """The expression of a cell's variants, and where its analysis parts them into bins."""
    model, library = _library(cell)
    (counts,) = library.counts([model])
    expression = counts.expression() if counts.kept is None else counts.expression()[counts.kept]
    settings = model.settings
    unit = "mean bin" if settings.readout.sort_bins else "RNA per DNA count"
    ax = plain_axes(page, box, f"Expression ({unit})", "Variants")
    shown = 0, float(np.percentile(expression, _SHOWN_PERCENTILE))
    heights, edges = np.histogram(expression, _BARS, shown)
    ax.stairs(heights, edges, fill=True, color=style.GREY)

    analysis = settings.analysis
    if analysis.bins > 2:
        cuts = np.quantile(expression, np.arange(1, analysis.bins) / analysis.bins)
        text = f"{analysis.bins} bins hold equal counts"
    else:
        middle = expression.mean() if analysis.threshold == "mean" else np.median(expression)
        cuts = np.array([middle * analysis.threshold_scale])
        times = "" if analysis.threshold_scale == 1 else f"{analysis.threshold_scale:g} × "
        text = f"{times}the {analysis.threshold} parts the low bin from the high"
    for cut in cuts:
        ax.axvline(cut, color=style.INK, ls="--", lw=0.8)
    ax.text(1, 1.03, f"Dashed: {text}", transform=ax.transAxes, ha="right")


def _library(cell: xr.Dataset) -> tuple[Model, Replicate]:
    model = scenario_at(cell)
    return model, Replicate(model.mutagenesis, json.loads(cell.attrs["config"])["seed"], 0)
