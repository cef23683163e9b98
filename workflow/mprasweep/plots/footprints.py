"""Footprints and shift matrices, on one axis of position.

An `example` is a Dataset as `footprint_at` gives it: `information` and `expression_shift` by
`position`, perhaps `shift_matrix`, and the regions to shade in `attrs["regions"]`.
"""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.ticker import MaxNLocator

from mprasweep.arrays import Floats, Ints
from mprasweep.dna import BASES
from mprasweep.plots import style
from mprasweep.plots.page import Box, Page, size_of
from mprasweep.plots.shapes import CIRCLED, colour_bar

# Millimetres beside a plot: left for its label, and right without or with a colour bar.
LEFT, RIGHT, BAR_ROOM = 14, 3, 15
_FLANK = 20  # bp that a cropped footprint keeps beyond its outermost regions
_MARGIN, _HIGH = 3, 0.5  # bp kept beyond a site, or a bar of this share of the highest
# The heights, in millimetres, of tick labels, an axis label, a line of regions' names and a title.
_TICKS, _LABEL, _NAMES, _TITLE = 4.5, 4, 3.2, 4


def footprint(
    page: Page,
    box: Box,
    example: xr.Dataset,
    title: str = "",
    *,
    number: int = 0,
    label: bool = True,
    top: float | None = None,
    right: float = RIGHT,
    span: tuple[int, int] | None = None,
) -> Axes:
    """A footprint: a bar for each position, orange where mutations raise expression.

    `example` is from `footprint_at`. `label` says whether x is named, and `top` ends its scale.
    """
    positions, regions = example["position"].to_numpy(), example.attrs.get("regions", {})
    width = box.width - LEFT - right
    if span is not None:
        positions = np.arange(span[0], span[1] + 1)
    tiers = _tiers(regions, positions.size / width)
    heading = _TITLE * bool(title) + _NAMES * (max(tiers.values(), default=0) + 1)
    ax = page.axes(box.inset(LEFT, heading + 0.5, right, _TICKS + _LABEL * label))
    page.text(box.x + LEFT + 4.5 * bool(number), box.y + 2.2, title, va="center_baseline")
    if number:
        page.text(box.x + LEFT + 1.6, box.y + 2.2, str(number), **CIRCLED)
    for name, (first, last) in regions.items():
        ax.axvspan(first - 0.5, last + 0.5, fc=(0, 0, 0, 0.075), ec="white", lw=0.5, zorder=0)
        x = box.x + LEFT + width * ((first + last + 1) / 2 - positions[0]) / positions.size
        y = box.y + heading - 1.1 - _NAMES * tiers[name]
        page.text(x, y, style.shown(name, 24), size=6, ha="center")
    bits = example["information"].to_numpy()
    inks = np.where(example["expression_shift"] > 0, style.RED, style.BLUE)
    bars(ax, example["position"].to_numpy(), bits, inks)
    information_axis(ax, 1.05 * (top or float(np.nanmax(bits)) or 1))
    position_axis(ax, positions, label)
    page.note("Orange: mutations raise expression; blue: they lower it.")
    return ax


def footprints(
    page: Page,
    box: Box,
    examples: Mapping[str, xr.Dataset],
    *,
    first: int = 0,
    shared: bool = False,
    crop: bool = False,
    top: float | None = None,
) -> list[Axes]:
    """A column of footprints by title, numbered from `first` if given, on one scale if `shared`.

    With `crop`, they are `cropped`. `top` is a scale to share with
    another column.
    """
    examples = cropped(examples) if crop else examples
    top = tallest(examples.values()) if shared else top
    rows = stacked(box, len(examples))
    return [
        footprint(
            page, row, example, title, number=first and first + i, label=row is rows[-1], top=top
        )
        for i, (row, (title, example)) in enumerate(zip(rows, examples.items(), strict=True))
    ]


def cropped(examples: Mapping[str, xr.Dataset]) -> dict[str, xr.Dataset]:
    """Footprints cut to the same positions: all their regions with a flank on each side, their
    factors' sites, and their highest bars.
    """
    kept: list[int] = []
    for each in examples.values():
        for first, last in each.attrs.get("regions", {}).values():
            kept += first - _FLANK, last + _FLANK
        for first, last in each.attrs.get("sites", {}).values():
            kept += first - _MARGIN, last + _MARGIN
        high = each["position"].values[each["information"] > _HIGH * tallest(examples.values())]
        kept += [high.min() - _MARGIN, high.max() + _MARGIN] if high.size else []
    near = slice(min(kept, default=None), max(kept, default=None))
    return {title: each.sel(position=near) for title, each in examples.items()}


def tallest(examples: Iterable[xr.Dataset]) -> float:
    """The highest bar of some footprints, as the `top` of a scale that they share."""
    return max(float(each["information"].max()) for each in examples)


def stacked(box: Box, count: int) -> list[Box]:
    """Rows of a box whose footprints are equally tall, if only the last has a label below."""
    each = (box.height - _LABEL) / count
    return box.rows(*[each] * (count - 1), each + _LABEL)


def bars(ax: Axes, positions: Ints, heights: Floats, colours: Sequence[str] | np.ndarray) -> None:
    corners = np.zeros((positions.size, 4, 2))
    corners[..., 0] = positions[:, None] + [-0.45, -0.45, 0.45, 0.45]
    corners[:, 1:3, 1] = np.nan_to_num(heights)[:, None]
    ax.add_collection(PolyCollection(list(corners), facecolors=list(colours), lw=0, snap=False))


def shift_matrix(
    page: Page, box: Box, example: xr.Dataset, label: bool = True, reach: float | None = None
) -> Axes:
    """A heat map of how each new base changes expression. Colours saturate at ±`reach`."""
    positions = example["position"].to_numpy()
    inner = box.inset(LEFT, 0.5, BAR_ROOM, _TICKS + _LABEL * label)
    ax = heat_map(page, inner, positions, example["shift_matrix"].to_numpy(), "Shift", reach)
    ax.set_ylabel("New base", size=6)
    position_axis(ax, positions, label)
    return ax


def footprint_and_shifts(
    page: Page,
    box: Box,
    example: xr.Dataset,
    title: str = "",
    label: bool = True,
    reach: float | None = None,
) -> Axes:
    """A footprint above its shift matrix, on one x axis."""
    lower = 11 + _TICKS + _LABEL * label
    upper = box.inset(bottom=lower - _TICKS + 1.2)
    ax = footprint(page, upper, example, title, label=False, right=BAR_ROOM)
    ax.tick_params(bottom=False, labelbottom=False)
    shift_matrix(page, box.inset(top=box.height - lower), example, label, reach)
    return ax


def heat_map(
    page: Page,
    box: Box,
    positions: Ints,
    matrix: Floats,
    scale: str,
    reach: float | None = None,
    rows: Sequence[str] = BASES,
) -> Axes:
    """(positions, rows) values, with a colour bar to the right of `box`."""
    ax, reach = page.axes(box), reach or float(np.abs(matrix).max()) or 1.0
    extent = positions[0] - 0.5, positions[-1] + 0.5, len(rows) - 0.5, -0.5
    colouring = {"cmap": style.DIVERGING, "aspect": "auto", "interpolation": "none"}
    ax.imshow(matrix.T, vmin=-reach, vmax=reach, extent=extent, **colouring)  # type: ignore[arg-type]
    ax.set_yticks(range(len(rows)), rows, size=6)
    ax.tick_params(axis="y", length=0)
    ax.spines[:].set_visible(True)

    bar = Box(box.x + box.width + 1.2, box.y, 1.6, box.height)
    colour_bar(page, bar, style.DIVERGING, {0: -reach, 0.5: 0, 1: reach}, digits=2)
    widest = 1.2 * len(style.number(-reach, 2))
    page.text(
        bar.x + min(5.5 + widest, 12),
        bar.y + bar.height / 2,
        scale,
        rotation=90,
        size=6.5,
        ha="center",
    )
    return ax


def information_axis(ax: Axes, top: float) -> None:
    # Ticks with a fourth decimal would push the label off the page.
    unit, name = (1e-3, "10⁻³ bits") if top < 0.0025 else (1, "bits")
    fewest = 3 if size_of(ax)[1] > 12 else 2
    ax.set_ylim(0, top)
    ax.set_ylabel(f"Information\n({name})", size=6.5, linespacing=1.2)
    ax.yaxis.set_major_locator(MaxNLocator(3, steps=[1, 2, 5, 10], min_n_ticks=fewest))
    ax.yaxis.set_major_formatter(lambda value, _: f"{value / unit:.3g}")


def position_axis(ax: Axes, positions: Ints, label: bool) -> None:
    ax.set_xlim(positions[0] - 0.5, positions[-1] + 0.5)
    ax.xaxis.set_major_locator(MaxNLocator(11, steps=[1, 2, 5, 10], integer=True))
    if label:
        ax.set_xlabel(style.position_label(positions[0]))


def _tiers(regions: Mapping[str, tuple[int, int]], bp_per_mm: float) -> dict[str, int]:
    """The line on which each region's name stands, so that no two names touch."""
    reached: list[float] = []
    tiers = {}
    for name, (first, last) in sorted(regions.items(), key=lambda item: sum(item[1])):
        centre, half = (first + last) / 2, (0.65 * len(style.shown(name, 24)) + 0.3) * bp_per_mm
        tier = next((t for t, end in enumerate(reached) if end < centre - half), len(reached))
        reached[tier : tier + 1] = [centre + half]
        tiers[name] = tier
    return tiers
