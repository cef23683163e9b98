"""The figure of one dataset: its footprint, its called sites and its shift matrix."""

import itertools
import json
from collections.abc import Sequence

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import PatchCollection
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from mprasweep.analysis.calling.sites import runs
from mprasweep.analysis.metrics import smoothed_z
from mprasweep.errors import InputError
from mprasweep.lab.measured.factors import pieces_of
from mprasweep.lab.measured.site_table import KIND_NAMES
from mprasweep.plots import style
from mprasweep.plots.footprints import (
    BAR_ROOM,
    LEFT,
    footprint,
    footprint_and_shifts,
    footprints,
    heat_map,
    position_axis,
)
from mprasweep.plots.logos import Factor, height_of, named_sites
from mprasweep.plots.page import Box, Page
from mprasweep.schema.scenario import SMOOTHING, Analysis
from mprasweep.sweep.cube.reading import footprint_at, smoothed

_LETTERS = dict(zip(KIND_NAMES, "PARSBU", strict=True))
_ROW, _LABELS = 3.2, 21  # millimetres for a condition, and for its name
_REACH = 6  # the z at which colours saturate


def plot_footprint(
    result: xr.Dataset, sites: pd.DataFrame | None = None, title: str = ""
) -> Figure:
    """`result` is a table's footprint or a cell of a cube. `sites` are shaded, and named."""
    if not {"information", "expression_shift"} <= result.keys():
        raise InputError("this holds no footprint; in a sweep, add `record: [footprint]`")
    if "config" in result.attrs:
        result = footprint_at(result)
    elif "smoothed_over" not in result.attrs:
        analysis = Analysis(**json.loads(result.attrs.get("analysis", "{}")))
        result = smoothed(result, analysis.smoothing)
    factors = [] if sites is None else sites.attrs.get("factors", [])
    if sites is not None:
        result, key = _with_sites(result, sites, factors)

    facts, shifts = result.attrs, "shift_matrix" in result
    size = f"{facts['variants']:,} variants" if "variants" in facts else ""
    if "tested" in result:  # what a stray mutant or two gave would only set the scales
        shown = result.drop_vars("tested").where(result["tested"], 0)
        result = result.assign(shown)
    height = 70 if shifts else 55
    with Page(height + height_of(factors), result) as page:
        heading = ": ".join(filter(None, [style.shown(title, 70), size]))
        (footprint_and_shifts if shifts else footprint)(
            page, page.body.inset(bottom=height_of(factors)), result, heading
        )
        if sites is not None:
            page.note(key)
        _hatch(page, page.figure.axes[:2], result)
        if "estimator" in facts:
            page.note(f"Estimator: {facts['estimator']}.")
        page.note(f"Smoothed over {facts['smoothed_over']} bp.")
        named_sites(page, page.body.inset(top=height), factors)
    return page.figure


def plot_promoter(study: xr.Dataset, sites: pd.DataFrame, factors: Sequence[Factor]) -> Figure:
    """One promoter of a study: its clearest condition, all conditions, and its named sites."""
    name, used = style.shown(study["promoter"].item(), 40), study["variants"] > 0
    if not used.any():
        with Page(12) as page:
            page.text(5, 6, f"{name} has no usable table; see quality.csv.")
        return page.figure
    study = study.sel(condition=used).dropna("position", how="all", subset=["information"])
    evidence = (sites["z"] ** 2).groupby(sites["condition"]).sum()
    clearest = evidence.idxmax() if len(sites) else study["condition"].values[0]
    own = smoothed(study.sel(condition=clearest), SMOOTHING)
    own, key = _with_sites(own, sites[sites["condition"] == clearest], factors)
    rows = study.sizes["condition"]
    upper, middle = 44, (_ROW * max(rows, 3) + 10) * (rows > 1)
    with Page(upper + middle + height_of(factors)) as page:
        box = page.body._replace(height=upper).inset(left=_LABELS - LEFT)
        title = f"{name}, {style.shown(clearest, 40)}: {own['variants'].item():,} variants"
        _hatch(page, [footprint(page, box, own, title, label=not middle, right=BAR_ROOM)], own)
        page.note(key)
        if middle:
            _conditions(page, page.body.inset(top=upper)._replace(height=middle), study, sites)
        named_sites(page, page.body.inset(top=upper + middle - 1), factors)
    return page.figure


def _conditions(page: Page, box: Box, study: xr.Dataset, sites: pd.DataFrame) -> None:
    """Each position's z in each condition, with a box round each site that the condition shows."""
    conditions, positions = study["condition"].values.tolist(), study["position"].to_numpy()
    labels = [style.shown(each, 16) for each in conditions]
    z = smoothed_z(study["z"].to_numpy()).T
    ax = heat_map(page, box.inset(_LABELS, 1, BAR_ROOM, 9), positions, z, "z score", _REACH, labels)
    ax.set_facecolor(style.PALE)
    position_axis(ax, positions, label=True)
    boxes = [
        Rectangle((s["start"] - 0.5, conditions.index(s["condition"]) - 0.44), width, 0.88)
        for s, width in zip(
            sites.to_dict("records"), sites["end"] - sites["start"] + 1, strict=True
        )
    ]
    for ink, width in (("white", 1.1), (style.INK, 0.45)):  # to show on dark cells too
        ax.add_collection(PatchCollection(boxes, fc="none", ec=ink, lw=width))
    page.note("Boxes: the sites that each condition shows.")


def plot_conditions(study: xr.Dataset, sites: pd.DataFrame, factors: Sequence[Factor]) -> Figure:
    """One promoter of a study, with a row for each condition, all on one scale."""
    study, examples = study.dropna("position", how="all", subset=["information"]), {}
    for condition in study["condition"].values.tolist():
        own = smoothed(study.sel(condition=condition), SMOOTHING)
        title = f"{style.shown(study['promoter'].item(), 40)}, {style.shown(condition, 40)}"
        examples[title] = _with_sites(own, sites[sites["condition"] == condition], factors)[0]
    with Page(14 + 29 * len(examples), width=160) as page:
        axes = footprints(page, page.body, examples, shared=True)
        shown = sites[sites["condition"].isin(study["condition"].values)]
        page.note(_with_sites(own, shown, factors)[1])
        for ax, example in zip(axes, examples.values(), strict=True):
            _hatch(page, [ax], example)
    return page.figure


def _with_sites(
    result: xr.Dataset, sites: pd.DataFrame, factors: Sequence[Factor]
) -> tuple[xr.Dataset, str]:
    """The footprint with the sites as its regions, and the sentence that explains their names."""
    apart = 0
    if "tss" in sites.attrs and "tss" in result.attrs:  # the two may count from other bases
        apart = sites.attrs["tss"] - result.attrs["tss"]
    kinds = np.array(sites.get("kind", np.where(sites["z"] > 0, "repressor", "activator")), str)
    numbers = sites.get("rank", range(1, len(sites) + 1))
    labels = [f"{_LETTERS[kind]}{number}" for kind, number in zip(kinds, numbers, strict=True)]
    spans, nameless = [], np.ones(len(sites), dtype=bool)
    for factor in factors if len(sites) else ():
        if (own := pieces_of(factor, sites).to_numpy()).any():
            label = f"{style.shown(factor['factor'], 16)} ({labels[own.argmax()]})"
            spans.append((label, factor["start"], factor["end"]))
            nameless &= ~own
    spans += itertools.compress(zip(labels, sites["start"], sites["end"], strict=True), nameless)
    regions: dict[str, tuple[int, int]] = {}
    for label, first, last in spans:  # a site can have several rows
        regions[label] = regions.get(label, (first + apart,))[0], last + apart
    # A mean shift can turn on one wild variant. A call's direction cannot, so it wins.
    shift = result["expression_shift"].copy()
    for first, last, z in zip(sites["start"], sites["end"], sites["z"], strict=True):
        shift.loc[first + apart : last + apart] = np.sign(z)
    letters = "; ".join(f"{_LETTERS[k]}: {name}" for k, name in KIND_NAMES.items() if k in kinds)
    key = f"Shaded: sites, by rank and kind ({letters})." if labels else "No site is significant."
    return result.assign(expression_shift=shift).assign_attrs(regions=regions), key


def _hatch(page: Page, axes: list[Axes], result: xr.Dataset) -> None:
    for start, stop in runs(~result["tested"].to_numpy()) if "tested" in result else ():
        first, last = result["position"].to_numpy()[[start, stop - 1]]
        for ax in axes:
            ax.axvspan(first - 0.5, last + 0.5, fc="white", ec="#BBBBBB", lw=0, hatch="/////")
        page.note("Hatched: untested, as hardly any variant is mutated there.")
