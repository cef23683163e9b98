"""Checking, before any job, that a figure's sweeps and scenarios are ones that it can draw."""

import itertools
import math
from collections.abc import Iterator, Mapping
from typing import Any

from mprasweep import limits
from mprasweep.errors import SettingError, listing
from mprasweep.schema.config import Needs
from mprasweep.schema.overlay import split
from mprasweep.schema.paths import describe
from mprasweep.schema.state_names import RNAP
from mprasweep.simulation.model import Model
from mprasweep.simulation.regions import RNAP_BOXES, owner
from mprasweep.sweep.grid.plan import Plan
from mprasweep.sweep.grid.points import Dimension, corner_places

_SET = "any"


def check_sweep(figure: str, name: str, plan: Plan, needs: Needs) -> None:
    key, axes = f"sweeps.{name}", {axis.name: axis for axis in plan.grid.dimensions}
    for kept in sorted(set(needs.record) - set(plan.grid.sweep["record"])):
        raise _refusal(f"{key}.record", figure, f"draws `{kept}`", "add that to this list")
    for axis, wanted in needs.axes.items():
        if axis not in axes:
            raise _refusal(
                f"{key}.axes", figure, f"is drawn along the axis '{axis}'", "put it back"
            )
        _check_axis(figure, f"{key}.axes.{axis}", axes[axis], wanted)
    places = (_places(axis, needs.axes.get(axis.name)) for axis in axes.values())
    for index in itertools.product(*places) if needs.regions or needs.settings else ():
        model = Model.build(plan.grid.settings(index), plan.inputs)
        where = f" (not so at {', '.join(plan.grid.spelt(index))})" if index else ""
        check_scenario(figure, key, model, needs, where)


def check_scenario(figure: str, key: str, model: Model, needs: Needs, where: str = "") -> None:
    settings, layout = model.settings.model_dump(mode="json"), model.layout
    for path, wanted in needs.settings.items():
        found = _value(settings, path)
        if wanted == _SET and not found:
            raise _refusal(key, figure, f"needs {path} to be set, and not 0{where}", "give it")
        if wanted != _SET and not _same(found, wanted):
            spelt = listing(wanted) + " alone" if isinstance(wanted, list) else str(wanted).lower()
            raise _refusal(key, figure, f"needs {path} to be {spelt}{where}", "make it so")
    for name in needs.regions:
        for region in RNAP_BOXES if name == RNAP and RNAP not in layout.regions else [name]:
            mend = f"set `regions.{region}: {owner(region)}`, or give its ends"
            if region not in layout.regions:
                raise _refusal(key, figure, f"draws the region '{region}'{where}", mend)
            span, site = layout.regions[region], layout.sites.get(owner(region))
            if site and (span.stop <= site.span.start or site.span.stop <= span.start):
                problem = f"needs the region '{region}' to lie on its factor's site{where}"
                raise _refusal(key, figure, problem, mend)


def check_pages(figure: str, unknown: Mapping[str, list[Dimension]]) -> None:
    """`unknown` has, by sweep, the axes that give the figure its pages."""
    axes = page_axes(unknown)
    pages = math.prod(len(axis.coordinates) for axis, _ in axes)
    if pages > limits.FIGURE_PAGES.most:
        axis, (sweep, *_) = max(axes, key=lambda each: len(each[0].coordinates))
        raise _refusal(
            f"sweeps.{sweep}.axes.{axis.name}",
            figure,
            f"would have a page for each value, and {pages:,} are {limits.FIGURE_PAGES.passed}",
            "use fewer values, or give this sweep a name of its own",
        )


def page_axes(unknown: Mapping[str, list[Dimension]]) -> list[tuple[Dimension, list[str]]]:
    """Each axis with the sweeps that have it. Axes that are alike turn their pages together."""
    found: list[tuple[Dimension, list[str]]] = []
    for sweep, axes in unknown.items():
        for axis in axes:
            alike = (sweeps for other, sweeps in found if _alike(axis, other))
            if (sweeps := next(alike, None)) is None:
                found.append((axis, [sweep]))
            else:
                sweeps.append(sweep)
    return found


def _alike(axis: Dimension, other: Dimension) -> bool:
    unlabelled = ({**each.spec, "label": None} for each in (axis, other))
    same_values = next(unlabelled) == next(unlabelled)
    return axis.name == other.name and same_values and axis.coordinates == other.coordinates


def _check_axis(figure: str, key: str, axis: Dimension, wanted: str | tuple[str, ...]) -> None:
    if isinstance(wanted, tuple):
        for label in wanted:
            if label not in axis.coordinates:
                raise _refusal(key, figure, f"draws the case '{label}'", "put it back")
    elif split(wanted) not in map(split, filter("scenario".__ne__, axis.paths)):
        raise _refusal(key, figure, f"draws this axis as {wanted}", "give it that path, and values")
    elif {int, float} & set(describe(wanted).kinds) and not axis.numeric:
        raise _refusal(f"{key}.values", figure, "draws a curve along it", "give numbers only")


def _places(axis: Dimension, wanted: str | tuple[str, ...] | None) -> Iterator[int]:
    """Where an axis is checked: at the cases that the figure names, or else at its corners."""
    if isinstance(wanted, tuple) and wanted:
        return map(axis.coordinates.index, wanted)
    return iter(corner_places(axis))


def _value(settings: Any, path: str) -> Any:
    for key in split(path):
        settings = settings.get(key) if isinstance(settings, dict) else None
    return settings


def _same(found: Any, wanted: Any) -> bool:
    """A list stands for the keys of a section."""
    if isinstance(found, dict) and isinstance(wanted, list):
        return set(found) == set(wanted)
    return bool(found == wanted)


def _refusal(key: str, figure: str, problem: str, mend: str) -> SettingError:
    without = f"`figures: {{{figure}: null}}`"
    return SettingError(key, f"{figure} {problem}; {mend}, or leave the figure out with {without}")
