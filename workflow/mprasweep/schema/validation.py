"""Validation whose errors a user can act on."""

from typing import Any, TypeVar

from pydantic import ValidationError

from mprasweep.errors import SettingError, quoted, suggest
from mprasweep.schema.fields import Settings
from mprasweep.schema.paths import Leaf, step, unknown

S = TypeVar("S", bound=Settings)

_WANTED = {
    "dict_type": "a mapping of keys to values",
    "model_type": "a mapping of keys to values",
    "tuple_type": "a list in [brackets]",
    "list_type": "a list in [brackets]",
    "int_from_float": "a whole number",
    "int_parsing": "a whole number",
    "float_parsing": "a number, with no unit",
    "float_type": "a number",
    "string_type": "text; put it in quotes",
}


def validate(kind: type[S], given: Any, key: str = "") -> S:
    """`given` as settings. Raises SettingError for the first thing wrong, its key below `key`."""
    try:
        return kind.model_validate(given)
    except ValidationError as error:
        raise explain(error, Leaf(kind, ""), given, key) from None


def explain(error: ValidationError, root: Leaf, given: Any, key: str) -> SettingError:
    # A misspelt key also leaves a required one missing; the spelling is the cause.
    problems = error.errors(include_url=False)
    first = min(
        problems,
        key=lambda p: (p["type"] != "extra_forbidden", "[key]" in p["loc"], -len(p["loc"])),
    )
    kind, value = first["type"], first["input"]
    leaf = root
    keys: list[str] = []
    siblings: list[list[str]] = []
    for part in map(str, first["loc"]):
        if (inner := step(leaf, part)) is None:
            if kind == "extra_forbidden":
                return SettingError(_join(key, *keys, part), unknown(leaf, part))
            continue  # pydantic's name for a branch of a union
        if "[" in part:  # pydantic's `[key]`, or its name for a validator
            continue
        siblings.append([k for k in given if k != part] if isinstance(given, dict) else [])
        given = given.get(part) if isinstance(given, dict) else None
        leaf = inner
        keys.append(part)

    if kind == "missing":
        problem = f"it is required; add it. {leaf.description}".strip()
        if len(keys) > 1 and (hint := suggest(keys[-2], siblings[-2], or_list=False)):
            problem = f"it is required if '{keys[-2]}' is new. {hint}"
    elif value is None and keys:
        problem = f"null deletes a key, but there is none here. {suggest(keys[-1], siblings[-1])}"
    elif kind == "value_error":
        problem = str(first["ctx"]["error"])
    elif kind == "literal_error":
        options = [option for each in leaf.kinds for option in getattr(each, "__args__", ())]
        hint = suggest(value, options, or_list=False)
        problem = f"{quoted(value)} is not one of {first['ctx']['expected']}. {hint}".strip()
    elif kind in _WANTED:
        problem = f"{quoted(value)} should be {_WANTED[kind]}"
    else:
        problem = f"{quoted(value)} {first['msg'].removeprefix('Input ')}"
    return SettingError(_join(key, *keys), problem)


def _join(*keys: str) -> str:
    return ".".join(key for key in keys if key)
