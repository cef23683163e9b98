"""Laying one config over another, and changing a scenario by dotted path.

Both work on plain dictionaries, before validation, and never change their arguments.
"""

from collections.abc import Mapping
from functools import cache
from typing import Any

from mprasweep.errors import SettingError
from mprasweep.schema.paths import describe
from mprasweep.schema.sequences import (
    MATRIX_SOURCES,
    PROMOTER_SOURCES,
    expand_matrix,
    expand_promoter,
)
from mprasweep.schema.state_names import canonical

_SHORTHAND = {"promoter": expand_promoter, "matrix": expand_matrix}
_SOURCES = {"promoter": PROMOTER_SOURCES, "matrix": MATRIX_SOURCES, "values": ("step", "count")}
_BY_STATE = ("interactions", "loops", "drive")
# Giving one of a pair removes the other.
_PLACES, _START_SITES = ("start", "site"), ("tss", "start_site")


def merge(base: Any, over: Any, key: str = "", parent: str = "") -> Any:
    """Mappings merge key by key, and null deletes; anything else replaces.

    A null with nothing to delete is kept: it may delete what a scenario inherits, and if it is a
    misspelling, validation refuses it.
    """
    if not isinstance(over, Mapping):
        return over
    if key in _SHORTHAND:
        base = _SHORTHAND[key](base)
    merged = dict(base) if isinstance(base, dict) else {}
    sources = _SOURCES.get(key, ())
    if any(over.get(source) is not None and source not in merged for source in sources):
        # A matrix or promoter from elsewhere does not inherit the old one's details.
        merged = {k: v for k, v in merged.items() if k in ("from", "to")}
    rivals = _PLACES if parent == "factors" else _START_SITES if key == "promoter" else ()
    if any(over.get(rival) is not None for rival in rivals):
        merged = {k: v for k, v in merged.items() if k not in rivals or k in over}
    spelt: dict[str, object] = {}
    for written, value in over.items():
        name = canonical(str(written)) if key in _BY_STATE else str(written)
        if spelt.setdefault(name, written) != written:
            raise SettingError(key, f"'{spelt[name]}' and '{written}' are the same; keep one")
        if value is None and merged.get(name) is not None:
            del merged[name]
        else:
            merged[name] = merge(merged.get(name), value, name, key)
    return merged


@cache
def split(path: str) -> tuple[str, ...]:
    """The keys of a dotted path. Raises SettingError unless it names a setting."""
    describe(path)
    first, *rest = path.split(".")
    return (first, *map(canonical, rest)) if first in _BY_STATE else (first, *rest)


def change(scenario: dict[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """`scenario` with each dotted path set. Sections are set before the keys inside them."""
    for path in sorted(changes, key=lambda path: (path.count("."), path)):
        scenario = _set(scenario, split(path), changes[path], path)
    return scenario


def _set(
    holder: Any, keys: tuple[str, ...], value: Any, path: str, parent: str = "", above: str = ""
) -> Any:
    key, *rest = keys
    if isinstance(holder, list | tuple):
        if not key.isdecimal() or int(key) >= len(holder):
            raise SettingError(path, f"the list has items 0 to {len(holder) - 1}; choose one")
        items = list(holder)
        items[int(key)] = _set(items[int(key)], keys[1:], value, path) if rest else value
        return items
    if holder is None and parent == "promoter":
        holder = "lac"
    if parent in _SHORTHAND:
        holder = _SHORTHAND[parent](holder)
    if not rest:
        return merge(holder, {key: value}, parent, above)
    holder = holder if isinstance(holder, dict) else {}
    return holder | {key: _set(holder.get(key), keys[1:], value, path, key, parent)}
