"""The config that another workflow hands to ours, as Snakemake has read it.

Its reader follows YAML 1.1, where `1e-6` is text, `0123` is 83 and `on` is true. Ours does not.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import yaml

from mprasweep.errors import InputError
from mprasweep.files.yaml_file import Document, parse_yaml
from mprasweep.schema.config import is_text

_EXPONENT = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)[eE][-+]?[0-9]+")


def hosted_document(config: Any, files: Sequence[Path], module: str) -> Document:
    """`files` are the host's own. If `config` stands whole in one, it is read from there again,
    so that it means what it would to `mprasweep run`, and errors name its lines.

    A relative path starts from the working folder, as is Snakemake's way, or from such a file's.
    """
    name = f"the config of the module {module}"
    if not isinstance(config, Mapping):
        raise InputError(f"{name} must be a mapping of keys, not a {type(config).__name__}")
    others = [file.parent for file in files]
    for file in reversed(files) if config else ():
        if text := _text_of(config, file):
            document = parse_yaml(text, file)
            return Document(document.name, Path(), document.content, document.lines, others)
    return Document(name, Path(), _respelt(config, (), name), {}, others)


def _text_of(config: Mapping[str, Any], file: Path) -> str:
    """The part of a file that says `config`, on the lines where it stands; or nothing."""
    with suppress(OSError, ValueError, yaml.YAMLError):
        text = file.read_text(encoding="utf-8-sig")
        for node in _mappings(yaml.compose(text, yaml.SafeLoader)):
            if {key.value for key, _ in node.value} == set(config):
                start, end = node.start_mark, node.end_mark
                part = "\n" * start.line + " " * start.column + text[start.index : end.index]
                if yaml.safe_load(part) == config:
                    return part
    return ""


def _mappings(node: yaml.Node | None, depth: int = 3) -> Iterator[yaml.MappingNode]:
    if isinstance(node, yaml.MappingNode):
        yield node
        for _, inner in node.value if depth else ():
            yield from _mappings(inner, depth - 1)


def _respelt(value: Any, keys: tuple[str, ...], name: str) -> Any:
    """With keys as text, and numbers such as `1e-6` as numbers."""
    path = ".".join(keys)
    if isinstance(value, Mapping):
        if any(isinstance(key, bool) for key in value):
            problem = "Snakemake takes a key such as on, off, yes or no for a switch"
            raise InputError(f"{name}: {path}: {problem}; put it in quotes")
        return {str(key): _respelt(each, (*keys, str(key)), name) for key, each in value.items()}
    if hasattr(value, "tolist"):  # NumPy's arrays and numbers
        value = value.tolist()
    if isinstance(value, list | tuple | range):
        return [_respelt(each, (*keys, str(place)), name) for place, each in enumerate(value)]
    if isinstance(value, str) and _EXPONENT.fullmatch(value) and not is_text(path):
        return float(value)
    return str(value) if isinstance(value, Path) else value
