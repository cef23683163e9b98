"""Results that a config once gave and no longer does. They are moved to `kept`, never deleted."""

import json
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from mprasweep import outputs
from mprasweep.digests import digest
from mprasweep.pipeline.jobs.plans import Displaced
from mprasweep.pipeline.jobs.project import Project
from mprasweep.schema.design import is_of_a_design
from mprasweep.sweep.cube.earlier import attributes_of

INDICES = outputs.INDICES, outputs.INDICES_PLOT
_DRAWINGS = {
    "figures": (outputs.FIGURE_PLAN, outputs.FIGURE, outputs.FIGURE_PDF),
    "scenarios": (outputs.DIAGRAM_PLAN, outputs.DIAGRAM, outputs.DIAGRAM_PDF),
}


def withdrawn(folder: Path, paths: list[str]) -> list[Displaced]:
    """Those of these results that exist. `paths` start from `folder`."""
    return [
        Displaced(
            str(folder / path),
            str(folder / outputs.KEPT.format(path=path)),
            False,
            f"The config no longer gives {folder / path}",
        )
        for path in paths
        if (folder / path).exists()
    ]


def kept_cube(folder: Path, sweep: str, attributes: dict[str, Any]) -> str:
    mark = attributes.get("digest") or digest(attributes.get("config"), attributes.get("inputs"))
    return str(folder / outputs.KEPT_CUBE.format(sweep=sweep, digest=digest(mark)))


def of_sweep(folder: Path, sweep: str) -> Iterator[Displaced]:
    """Its cube, and what was made of that. Its shards stay, so that it can come back at no cost."""
    cube, *others = (
        path.format(sweep=sweep) for path in (outputs.CUBE, outputs.TABLE, outputs.PLOT, *INDICES)
    )
    for each in withdrawn(folder, [cube]):
        yield each._replace(kept_as=kept_cube(folder, sweep, attributes_of(folder / cube)))
    yield from withdrawn(folder, others)


def of_config(project: Project, folder: Path, origin: str) -> list[Displaced]:
    """Of the sweeps, figures and scenarios that were taken out of the files called `origin`.

    Other configs may share the folder, and their results are left alone.
    """
    if not origin:
        return []
    found: list[Displaced] = []
    for sweep, cube in _named(folder, outputs.CUBE):
        unknown = not (project.configuration.knows("sweeps", sweep) or is_of_a_design(sweep))
        if unknown and attributes_of(cube).get("config_files") == origin:
            found += of_sweep(folder, sweep)
    for section, (pattern, *drawn) in _DRAWINGS.items():
        for name, plan in _named(folder, pattern):
            if not project.configuration.knows(section, name) and _origin(plan) == origin:
                found += withdrawn(
                    folder, [path.format(figure=name, scenario=name) for path in drawn]
                )
    if not project.sweeps and _origin(folder / outputs.PLAN.format(name="explorer")) == origin:
        found += withdrawn(folder, [outputs.EXPLORER])
    return found


def of_design(project: Project, folder: Path) -> list[Displaced]:
    """The cubes of an earlier design that this one does not have. A folder holds one design."""
    wanted = () if project.searches else project.design_sweeps
    sweeps = (sweep for sweep, _ in _named(folder, outputs.CUBE) if is_of_a_design(sweep))
    return [each for sweep in sweeps if sweep not in wanted for each in of_sweep(folder, sweep)]


def _named(folder: Path, pattern: str) -> list[tuple[str, Path]]:
    files = folder.glob(pattern.format(sweep="*", figure="*", scenario="*"))
    return [(file.stem, file) for file in sorted(files)]


def _origin(plan: Path) -> str | None:
    with suppress(OSError, ValueError):
        return json.loads(plan.read_bytes()).get("config_files")
    return None
