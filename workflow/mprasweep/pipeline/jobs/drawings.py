"""The plans of the jobs that make something of cubes: figures, diagrams, advice and pages."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from mprasweep.config.load import shipped_axes
from mprasweep.config.sources import Sources
from mprasweep.digests import digest
from mprasweep.lab.design.budget import discovery_sweep
from mprasweep.lab.design.sweeps import DESIGN, chosen_assay
from mprasweep.pipeline.jobs import obsolete
from mprasweep.pipeline.jobs.plans import Draft
from mprasweep.pipeline.jobs.project import Project
from mprasweep.pipeline.jobs.source import FIGURES, source_digest
from mprasweep.simulation.inputs import Inputs


class DrawingJobs:
    """`folder` and `origin` are as for `SweepJobs`."""

    def __init__(self, project: Project, folder: Path = Path(), origin: str = "") -> None:
        self._project, self._folder, self._origin = project, folder, origin
        # By figure: more keywords for its `draw`, as plain data.
        self.extras: dict[str, Callable[[Sources], dict[str, Any]]] = {}

    def describe(
        self, sweeps: Sequence[str], scenarios: Sequence[str], **more: Any
    ) -> dict[str, Any]:
        """What a job is told of the cubes and the scenarios that it reads."""
        configuration = self._project.configuration
        with configuration.naming_the_file():
            settings = {name: configuration.example(name).settings for name in scenarios}
        return more | {
            "sweeps": list(sweeps),
            "scenarios": {name: each.model_dump(mode="json") for name, each in settings.items()},
            "inputs": configuration.sources.used_by(list(settings.values())).as_data(),
        }

    def draft(self, plan: dict[str, Any], *scripts: str | Path) -> Draft:
        """`plan` is from `describe`, and `scripts` are those of ours that the job runs."""
        stamp = digest(plan, [source_digest(script) for script in scripts])
        files = self._project.configuration.sources.files_of(Inputs(**plan["inputs"]))
        return Draft(stamp, lambda: plan | {"config_files": self._origin}, files)

    def figure(self, name: str) -> Draft:
        figure, script = self._project.config.figures[name], self._project.script(name)
        sources = self._project.configuration.sources
        extras = self.extras[name](sources) if name in self.extras else {}
        plan = self.describe(
            figure.sweeps,
            figure.scenarios,
            axes=figure.known_axes,
            shipped_axes=shipped_axes(figure.sweeps),
            extras=extras,
            script=script and script.as_data(),
        )
        scripts = [] if script else [FIGURES / f"{name}.py"]
        return self.draft(plan, "draw_figure", *scripts)

    def code(self, figure: str) -> list[Path]:
        """The users' files that draw a figure."""
        script = self._project.script(figure)
        return script.files if script else []

    def diagram(self, scenario: str) -> Draft:
        return self.draft(self.describe((), [scenario]), "draw_diagram")

    def explorer(self) -> Draft:
        project = self._project
        captions = [(name, project.config.figures[name].caption) for name in project.figures]
        plan = self.describe(sorted(project.sweeps), (), figures=captions, claims=project.paper)
        return self.draft(plan, "build_explorer")

    def design(self) -> Draft:
        draft = self.draft(self.design_plan(), "advise_design")
        draft.files = [
            file for name in self._project.design_sweeps for file in self._project.files_of(name)
        ]
        draft.displaced = obsolete.of_design(self._project, self._folder)
        return draft

    def design_plan(self) -> dict[str, Any]:
        """A search simulates for itself, so it gets the `plans` of its sweeps, and no cube."""
        project, design = self._project, self._project.config.design
        if design.discover:
            asked = design.model_dump(include={"discover", "promoters", "prices"})
            allocations = discovery_sweep(project.configuration)[1]
            return self.describe([DESIGN], (), ways=allocations, **asked)
        libraries, noisier = (
            [
                (t.library or "", name)
                for name, t in project.design_sweeps.items()
                if t.noisier == wanted
            ]
            for wanted in (False, True)
        )
        scenario = str(project.design_sweeps[DESIGN].sweep.scenario)
        return self.describe(
            [] if design.search else list(project.design_sweeps),
            (),
            plans={
                n: project.planned(n).plan.to_json() for n in project.design_sweeps if design.search
            },
            libraries=libraries,
            noisier=noisier,
            file=project.configuration.file_of(scenario),
            unwritten=project.configuration.unwritten(scenario),
            assay_key=chosen_assay(project.configuration)[1],
            **design.model_dump(include={"power", "prices", "search", "pilot"}),
        )
