"""Regions that belong to a factor, and where they go when it moves."""

from collections.abc import Collection, Mapping
from typing import Any

from mprasweep.errors import InputError
from mprasweep.schema.scenario import Scenario
from mprasweep.schema.state_names import RNAP
from mprasweep.schema.validation import validate
from mprasweep.simulation.inputs import Inputs
from mprasweep.simulation.layout import layout_of

RNAP_BOXES = ["minus35", "minus10"]


def owner(region: str) -> str:
    """The factor that a region belongs to, if the scenario has one of that name."""
    return RNAP if region in RNAP_BOXES else region


def fixed_regions(scenario: Mapping[str, Any]) -> dict[str, list[int]]:
    """Those that are given by their ends and belong to a factor. It need not be valid yet."""
    regions, factors = (_mapping(scenario.get(key)) for key in ("regions", "factors"))
    return {
        name: list(ends)
        for name, ends in regions.items()
        if isinstance(ends, list | tuple) and _mapping(factors.get(owner(name)))
    }


def placement(scenario: Mapping[str, Any], factor: str) -> tuple[Any, Any]:
    """Its `start` and its `site`, as they are written."""
    settings = _mapping(_mapping(scenario.get("factors")).get(factor))
    return settings.get("start"), settings.get("site")


def followed(
    before: Mapping[str, Any], after: Mapping[str, Any], names: Collection[str], inputs: Inputs
) -> dict[str, Any]:
    """By dotted path, the new place of each of these regions whose factor has moved.

    A region keeps its distance from the nearer end of the site. If the site has another length, a
    region named after the factor becomes the whole site.
    """
    moved: dict[str, Any] = {}
    for name in sorted(fixed_regions(before).keys() & fixed_regions(after).keys() & set(names)):
        factor = owner(name)
        if placement(before, factor) == placement(after, factor):
            continue
        try:
            old, new = (_site(each, factor, inputs) for each in (before, after))
            ends = validate(Scenario, dict(before)).regions or {}
        except InputError:
            continue  # a scenario that is wrong is refused where it is used
        if old[0] != new[0]:
            moved[f"regions.{name}"] = _carried(name, ends[name], old, new)
    return moved


def _site(scenario: Mapping[str, Any], factor: str, inputs: Inputs) -> tuple[int, int, bool]:
    """Its first and last position, and whether it is on the other strand."""
    layout = layout_of(validate(Scenario, {**scenario, "regions": None}), inputs)
    return *layout.ends(layout.sites[factor].span), layout.sites[factor].reverse


def _carried(
    name: str, ends: Any, old: tuple[int, int, bool], new: tuple[int, int, bool]
) -> list[int] | str:
    (first, last), (old_first, old_last, was_reverse), (new_first, new_last, reverse) = (
        ends,
        old,
        new,
    )
    if name == owner(name) and old_last - old_first != new_last - new_first:
        return name
    if reverse != was_reverse:
        first, last = old_first + old_last - last, old_first + old_last - first
    is_near_the_start = first - old_first <= old_last - last
    shift = new_first - old_first if is_near_the_start else new_last - old_last
    return [first + shift, last + shift]


def _mapping(value: Any) -> Mapping[str, Any]:
    return value if isinstance(value, Mapping) else {}
