"""How a result was made, for its caption in `--report`: the config, the seed and the versions."""

import json
import textwrap
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from mprasweep import __version__
from mprasweep.sweep.cube.earlier import attributes_of

# Of a list or a mapping. A sampled axis has thousands of values, and the cube has them all.
_MOST_SHOWN = 25


class Provenance:
    """Captions call it. It reads the files themselves, which may be older than today's config."""

    def of(self, inputs: Iterable[str]) -> str:
        """As reStructuredText, from the cubes and the plan among a job's inputs."""
        parts = []
        for path in map(Path, inputs):
            if path.suffix == ".nc":
                parts += _of_cube(path)
            elif path.suffix == ".json":
                parts += _of_plan(json.loads(path.read_bytes())) if path.exists() else []
        return "\n\n".join(parts)

    def __str__(self) -> str:
        return "in the caption"


def _of_cube(path: Path) -> list[str]:
    found = attributes_of(path)
    if "config" not in found:
        return []
    versions = found["mprasweep_version"], found.get("numpy_version", "unknown")
    return _of_sweep(json.loads(found["config"]), *versions)


def _of_plan(plan: dict[str, Any]) -> list[str]:
    """A plan's stamp has the code in it, so what is up to date was made by today's versions."""
    parts = []
    for searched in plan.get("plans", {}).values():
        parts += _of_sweep(json.loads(searched)["config"], __version__, np.__version__)
    if scenarios := plan["scenarios"]:
        parts.append(f"Drawn by mprasweep {__version__} from these settings, with no seed:")
        parts.append(_literal({"scenarios": scenarios}))
    return parts


def _of_sweep(config: dict[str, Any], ours: str, numpy: str) -> list[str]:
    (name,) = config["sweeps"]
    made = f"seed {config['seed']}, by mprasweep {ours} with NumPy {numpy}"
    return [f"The sweep ``{name}`` was simulated with {made}, from this config:", _literal(config)]


def _literal(config: dict[str, Any]) -> str:
    text = yaml.safe_dump(_abridged(config), sort_keys=False, default_flow_style=None)
    return "::\n\n" + textwrap.indent(text, "    ")


def _abridged(value: Any) -> Any:
    if not isinstance(value, dict | list):
        return value
    more = [f"and {len(value) - _MOST_SHOWN:,} more"] if len(value) > _MOST_SHOWN else []
    if isinstance(value, list):
        return [*map(_abridged, value[:_MOST_SHOWN]), *more]
    shown = list(value.items())[:_MOST_SHOWN]
    return {key: _abridged(each) for key, each in shown} | dict.fromkeys(more, "...")
