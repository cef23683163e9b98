"""Checking what a caller passes."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from mprasweep.errors import InputError


def expect(value: object, kind: Any, wanted: str) -> None:
    if not isinstance(value, kind):
        raise InputError(f"expected {wanted}, not {type(value).__name__}")


def plain(value: Any) -> Any:
    """As YAML would give it: arrays, ranges and tuples become lists, and paths become text."""
    if isinstance(value, Mapping):
        return {str(key): plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple | range):
        return [plain(each) for each in value]
    if hasattr(value, "__array__"):
        return value.__array__().tolist()
    return str(value) if isinstance(value, Path) else value
