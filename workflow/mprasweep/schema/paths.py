"""Dotted paths into the scenario schema: what they name, and which values fit there."""

from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, NamedTuple, Union, get_args, get_origin

from mprasweep.errors import SettingError, suggest
from mprasweep.schema.fields import Settings
from mprasweep.schema.scenario import Factor, Scenario


class Leaf(NamedTuple):
    """A setting's type, with its validators; its unit; and what it means."""

    annotation: Any
    unit: str
    description: str = ""

    @property
    def kinds(self) -> list[Any]:
        return alternatives(self.annotation)


def alternatives(annotation: Any) -> list[Any]:
    """The plain types that an annotation allows, None apart."""
    if get_origin(annotation) is Annotated:
        return alternatives(get_args(annotation)[0])
    if get_origin(annotation) in (Union, UnionType):
        return [kind for option in get_args(annotation) for kind in alternatives(option)]
    return [] if annotation is NoneType else [annotation]


def is_settings(kind: Any) -> bool:
    return isinstance(kind, type) and issubclass(kind, Settings)


def children(kind: type[Settings]) -> dict[str, Leaf]:
    """The settings of a section, by the key that a config uses."""
    leaves = {}
    for name, info in kind.model_fields.items():
        extra = info.json_schema_extra
        unit = str(extra["unit"]) if isinstance(extra, dict) else ""
        leaves[info.alias or name] = Leaf(info.rebuild_annotation(), unit, info.description or "")
    return leaves


def step(leaf: Leaf, key: str) -> Leaf | None:
    """The setting one key below `leaf`, if there is one."""
    for kind in leaf.kinds:
        arguments = get_args(kind)
        if is_settings(kind):
            return children(kind).get(key)
        if get_origin(kind) is dict:
            return Leaf(arguments[1], leaf.unit)
        indexed = get_origin(kind) is tuple and key.isdecimal()
        if indexed and (arguments[-1] is ... or int(key) < len(arguments)):
            return Leaf(arguments[0], leaf.unit)
    return None


def unknown(leaf: Leaf, key: str) -> str:
    """Says that `leaf` has no such key, and what was probably meant."""
    known = [name for kind in leaf.kinds if is_settings(kind) for name in children(kind)]
    if not known:
        return f"there is no '{key}' inside this setting; end the path before it"
    if hint := suggest(key, known, or_list=False):
        return f"there is no setting '{key}'. {hint}"
    deeper = [
        f"{name}.{key}"
        for name in known
        if any(is_settings(k) and key in children(k) for k in (step(leaf, name) or leaf).kinds)
    ]
    return f"there is no setting '{key}'. {suggest(key, deeper or known)}"


@cache
def describe(path: str) -> Leaf:
    """The setting that a dotted path names. Raises SettingError if it names none."""
    leaf = Leaf(Scenario, "")
    for key in path.split("."):
        if (inner := step(leaf, key)) is None:
            if leaf.annotation is Scenario and _is_of_a_factor(path):
                raise SettingError(
                    path, f"there is no setting '{key}'. Did you mean 'factors.{path}'?"
                )
            raise SettingError(path, unknown(leaf, key))
        leaf = inner
    return leaf


def _is_of_a_factor(path: str) -> bool:
    _, *inner = path.split(".")
    return bool(inner) and inner[0] in Factor.model_fields
