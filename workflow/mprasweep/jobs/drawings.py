"""What the rules ask for that make something of cubes: figures, diagrams, advice and pages.

Each such job reads a plan in results/plans, and its rule watches a digest of that and of its code.
"""

import json
import os
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any

from mprasweep.config.sources import Sources
from mprasweep.design.budget import discovery_sweep
from mprasweep.design.sweeps import DESIGN, chosen_assay
from mprasweep.digests import digest
from mprasweep.files.atomic import update_text
from mprasweep.jobs.project import Project
from mprasweep.jobs.source import FIGURES, source_digest
from mprasweep.outputs import PLAN, result


class DrawingJobs:
    def __init__(self, project: Project) -> None:
        self._project = project
        self._described: dict[str, dict[str, Any]] = {}
        # By figure: more keywords for its `draw`, as plain data.
        self.extras: dict[str, Callable[[Sources], dict[str, Any]]] = {}

    def __getstate__(self) -> dict[str, Any]:
        """For a snapshot, whose jobs draw nothing."""
        return vars(self) | {"extras": {}}

    def describe(
        self, name: str, sweeps: Sequence[str], scenarios: Sequence[str], **more: Any
    ) -> dict[str, Any]:
        """What a job is told, in results/plans/`name`.json, of the cubes and scenarios it reads."""
        with self._project.configuration.naming_the_file():
            settings = {
                each: self._project.configuration.example(each).settings for each in scenarios
            }
        self._described[name] = more | {
            "sweeps": list(sweeps),
            "scenarios": {each: s.model_dump(mode="json") for each, s in settings.items()},
            "inputs": asdict(self._project.configuration.sources.used_by(list(settings.values()))),
        }
        return self._described[name]

    def figure_digest(self, name: str) -> str:
        figure, script = self._project.config.figures[name], self._project.script(name)
        extras = (
            self.extras[name](self._project.configuration.sources) if name in self.extras else {}
        )
        plan = self.describe(
            f"figures/{name}",
            figure.sweeps,
            figure.scenarios,
            extras=extras,
            script=script and asdict(script),
        )
        file = Path(script.file) if script else FIGURES / f"{name}.py"
        return digest(_content_digest(plan), source_digest("draw_figure"), source_digest(file))

    def diagram_digest(self, name: str) -> str:
        return digest(self.describe(f"diagrams/{name}", (), [name]), source_digest("draw_diagram"))

    def contents(self) -> dict[str, Any]:
        """What the explorer shows."""
        captions = [
            (name, self._project.config.figures[name].caption) for name in self._project.figures
        ]
        return {
            "sweeps": sorted(self._project.sweeps),
            "figures": captions,
            "claims": self._project.paper,
        }

    def design_plan(self) -> dict[str, Any]:
        """A search simulates for itself, so it gets the `plans` of its sweeps, and no cube."""
        project, design = self._project, self._project.config.design
        if design.discover:
            asked = design.model_dump(include={"discover", "promoters", "prices"})
            return self.describe(
                DESIGN, [DESIGN], (), ways=discovery_sweep(project.configuration)[1], **asked
            )
        libraries, noisier = (
            [
                (t.library or "", name)
                for name, t in self._project.trials.items()
                if t.noisier == wanted
            ]
            for wanted in (False, True)
        )
        scenario = str(self._project.trials[DESIGN].sweep.scenario)
        return self.describe(
            DESIGN,
            [] if design.search else list(project.trials),
            (),
            plans={n: project.planned(n).plan.to_json() for n in project.trials if design.search},
            libraries=libraries,
            noisier=noisier,
            file=self._project.configuration.file_of(scenario),
            unwritten=self._project.configuration.unwritten(scenario),
            assay_key=chosen_assay(self._project.configuration)[1],
            **design.model_dump(include={"power", "prices", "search", "pilot"}),
        )

    def is_behind(self, name: str, output: str) -> bool:
        """Whether an output was drawn from anything but the plan that `describe` now gives."""
        plan = _path(name)
        try:
            changed = not _says(plan, self._described[name])
            return changed or Path(output).stat().st_mtime < plan.stat().st_mtime
        except (OSError, ValueError):
            return False

    def write_plans(self) -> None:
        """Called once before the first job. A plan keeps its time unless it says something new."""
        for name, plan in (self._described | {"explorer": self.contents()}).items():
            path, times = _path(name), None
            with suppress(OSError, ValueError):
                if _says(path, plan):
                    times = path.stat()
            if update_text(path, json.dumps(plan)) and times:
                os.utime(path, ns=(times.st_atime_ns, times.st_mtime_ns))


def _path(name: str) -> Path:
    return Path(result(PLAN, name=name))


def _says(path: Path, plan: dict[str, Any]) -> bool:
    """Whether the file has this plan. Raises OSError or ValueError if it is missing or damaged."""
    return _content_digest(json.loads(path.read_bytes())) == _content_digest(plan)


def _content_digest(plan: dict[str, Any]) -> str:
    """Where a user's script lies is no part of what it draws."""
    return digest(plan | {"script": (plan.get("script") or {}) | {"file": None}})
