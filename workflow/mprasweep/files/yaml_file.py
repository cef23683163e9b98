"""YAML as a config needs it: `1e-6` is a number, keys are text, and nothing is given twice."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from mprasweep import limits
from mprasweep.errors import InputError, SettingError
from mprasweep.files.text import open_text
from mprasweep.schema.config import is_text

_INTEGER = re.compile(r"[-+]?[0-9]+(_[0-9]{3})*")
_REAL = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")
_WORDS = {"": None, "~": None, "null": None, "true": True, "false": False}
_COMMA_DIGIT = re.compile(r",[0-9]")
_SPACES = str.maketrans({"\N{NO-BREAK SPACE}": " ", "\N{ZERO WIDTH NO-BREAK SPACE}": None})


@dataclass
class Document:
    """A file's contents, and the line of each dotted key in it.

    Its relative paths start from `folder`; or, for a host workflow's, from any of `other_folders`.
    """

    name: str
    folder: Path
    content: dict[str, Any]
    lines: dict[str, int] = field(default_factory=dict)
    other_folders: list[Path] = field(default_factory=list)

    def names(self, value: str) -> bool:
        return json.dumps(value) in json.dumps(self.content, default=str)

    def locate(self, written: str) -> Path:
        paths = [each / Path(written).expanduser() for each in (self.folder, *self.other_folders)]
        found = {path.resolve(): path for path in reversed(paths) if path.exists()}
        if len(found) > 1:
            places = " or ".join(map(str, found))
            raise InputError(f"'{written}' could be {places}; write its whole path")
        return next(iter(found.values()), paths[0])


def read_yaml(path: Path) -> Document:
    with open_text(path) as file:
        return parse_yaml(file.read(limits.CONFIG_BYTES.most + 1), path)


def parse_yaml(text: str, path: Path) -> Document:
    """`text` is that of the file at `path`."""
    reader = _Reader(text.translate(_SPACES))
    try:
        limits.CONFIG_BYTES.check(len(text))
        content = reader.document()
    except SettingError as error:
        raise InputError(f"{path}, line {reader.line}: {error}") from None
    except yaml.YAMLError as error:
        mark, problem = getattr(error, "problem_mark", None), getattr(error, "problem", error)
        raise InputError(
            f"{path}, line {mark.line + 1 if mark else reader.line}: this is not YAML ({problem});"
            " indent with spaces, close every bracket, and put odd text in quotes"
        ) from None
    if not isinstance(content, dict):
        raise InputError(f"{path}: it has no `key: value` lines; `mprasweep init` writes some")
    return Document(str(path), path.parent, content, reader.lines)


def parse_value(text: str, key: str) -> Any:
    """One value, as typed on a command line for the setting `key`."""
    try:
        return _Reader(text, key).document()
    except yaml.YAMLError:
        raise SettingError(key, f"'{text}' is not a YAML value; close or quote it") from None


def _scalar(text: str) -> Any:
    """What an unquoted value means."""
    number = text.replace("\N{MINUS SIGN}", "-")
    if _INTEGER.fullmatch(number) and len(number) < 100:
        return int(number)
    return float(number) if _REAL.fullmatch(number) else _WORDS.get(text.lower(), text)


class _Reader:
    def __init__(self, text: str, root: str = "") -> None:
        self.root = root
        self.events: Iterator[Any] = yaml.parse(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))
        self.text = text.splitlines()
        self.lines: dict[str, int] = {}
        self.anchors: dict[str, tuple[Any, int, int]] = {}
        self.line, self.values, self.deepest = 1, 0, 0

    def document(self) -> Any:
        found = []
        for event in self.events:
            if isinstance(event, yaml.DocumentStartEvent):
                found.append(self.node(next(self.events), ()))
        found = [content for content in found if content is not None]
        if len(found) > 1:
            raise SettingError("", "the file holds several documents; remove the `---` between")
        return found[0] if found else None

    def node(self, event: Any, keys: tuple[str, ...]) -> Any:
        self.line, key = event.start_mark.line + 1, ".".join(keys)
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                raise SettingError(key, f"define &{event.anchor} before *{event.anchor}")
            value, size, depth = self.anchors[event.anchor]
            self.count(size, len(keys) + depth)
            return value
        if event.tag not in (None, "tag:yaml.org,2002:str"):
            raise SettingError(key, f"tags such as {event.tag} are not read; write a plain value")
        before, outer, self.deepest = self.values, self.deepest, 0
        self.count(1, len(keys))
        if isinstance(event, yaml.ScalarEvent):
            value = event.value if event.style or event.tag else _scalar(event.value)
            if type(value) in (int, float) and is_text(f"{self.root}.{key}".strip(".")):
                value = event.value
        elif isinstance(event, yaml.SequenceStartEvent):
            value = self.sequence(keys)
        else:
            value = self.mapping(keys)
        if event.anchor:
            self.anchors[event.anchor] = value, self.values - before, self.deepest - len(keys)
        self.deepest = max(outer, self.deepest)
        return value

    def count(self, values: int, depth: int) -> None:
        self.values, self.deepest = self.values + values, max(self.deepest, depth)
        limits.CONFIG_VALUES.check(self.values)
        limits.NESTING.check(depth)

    def sequence(self, keys: tuple[str, ...]) -> list[Any]:
        items: list[Any] = []
        tight, spaced, padded = False, False, False
        while not isinstance(event := next(self.events), yaml.SequenceEndEvent):
            items.append(self.node(event, (*keys, str(len(items)))))
            if type(items[-1]) is int and isinstance(event, yaml.ScalarEvent):
                after = self.after(event)
                padded |= tight and len(event.value) > 1 and event.value[0] == "0"
                tight |= bool(_COMMA_DIGIT.match(after))
                spaced |= after == ", "
        if padded or (tight and spaced):
            raise _decimal_comma(keys)
        return items

    def mapping(self, keys: tuple[str, ...]) -> dict[str, Any]:
        merged: dict[str, Any] = {}
        own: dict[str, Any] = {}
        while not isinstance(event := next(self.events), yaml.MappingEndEvent):
            self.line = event.start_mark.line + 1
            if not isinstance(event, yaml.ScalarEvent):
                raise SettingError(".".join(keys), "a key must be a plain word")
            inner = (*keys, event.value)
            key = ".".join(inner)
            # The starter has a `design`, and scripts written for 0.2.0 append their own to it.
            adds = inner == ("design",) and isinstance(own.get("design"), dict)
            if event.value in own and not adds:
                raise SettingError(key, f"given twice, first on line {self.lines[key]}; keep one")
            self.lines[key] = self.line
            value = self.node(last := next(self.events), inner)
            if type(value) is int and re.match(r",[0-9][^:,}]*([,}]|$)", self.after(last, 100)):
                raise _decimal_comma(inner)
            if adds:
                if not isinstance(value, dict) or value.keys() & own[key].keys():
                    raise SettingError(key, "given twice, with the same keys; join the two")
                value = own[key] | value
            if event.value != "<<":
                own[event.value] = value
                continue
            for other in value if isinstance(value, list) else [value]:
                if not isinstance(other, dict):
                    raise SettingError(key, "only mappings can be merged")
                merged = other | merged
        return merged | own

    def after(self, event: Any, width: int = 2) -> str:
        line, column = event.end_mark.line, event.end_mark.column
        return self.text[line][column : column + width] if line < len(self.text) else ""


def _decimal_comma(keys: tuple[str, ...]) -> SettingError:
    problem = (
        "a comma stands inside a number; write 5,000 as 5000, 0,5 with a decimal point, and a space"
        " after a comma between items"
    )
    return SettingError(".".join(keys), problem)
