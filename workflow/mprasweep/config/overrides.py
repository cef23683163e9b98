"""Overrides that do not do what they seem to. Mappings merge, which can surprise."""

from collections.abc import Iterator, Mapping
from typing import Any

_WHOLE_FACTOR = {"matrix", "energy", "copies"}


def idle(base: Any, over: Any, key: str) -> Iterator[str]:
    """A warning for each `{}` in `over` that stands where `base` has entries."""
    if isinstance(base, Mapping) and isinstance(over, Mapping):
        if base and not over:
            first = next(iter(base))
            yield (
                f"{key}: {{}} removes nothing, as mappings merge. To remove an entry, write"
                f" `{{{first}: null}}`; to remove them all, `null`"
            )
        for name, inner in over.items():
            yield from idle(base.get(name), inner, f"{key}.{name}")


def idle_changes(
    scenario: Mapping[str, Any], changes: Mapping[str, Any], key: str
) -> Iterator[str]:
    """The same for changes by dotted path."""
    for path, value in changes.items():
        base: Any = scenario
        for part in path.split("."):
            base = base.get(part) if isinstance(base, Mapping) else None
        yield from idle(base, value, f"{key}.{path}".lstrip("."))


def namesake(name: str, own: Mapping[str, Any], merged: Mapping[str, Any]) -> Iterator[str]:
    """A warning if a scenario that looks whole has gained factors from one of the same name."""
    factors, every = own.get("factors"), merged.get("factors")
    if (
        "extends" in own
        or not isinstance(every, Mapping)
        or not isinstance(factors, Mapping | None)
    ):
        return
    rnap = (factors or {}).get("rnap")
    whole = "promoter" in own or (isinstance(rnap, Mapping) and rnap.keys() >= _WHOLE_FACTOR)
    gained = [factor for factor in every if factor not in (factors or ())]
    gained += [key for key in ("exclusions", "interactions") if merged.get(key) and key not in own]
    if whole and gained:
        yield (
            f"scenarios.{name} is merged with its shipped namesake, and gains its"
            f" {', '.join(gained)}. To stand alone, give it another name"
        )
