"""One run of the workflow: which outputs are wanted, and the plan of each sweep."""

import unicodedata
from collections.abc import Callable, Iterator
from functools import cached_property
from pathlib import Path

import numpy as np

from mprasweep import outputs
from mprasweep.config.load import Configuration
from mprasweep.errors import InputError, SettingError, suggest, warn
from mprasweep.files.code import Code
from mprasweep.lab.design.intervals import too_few_replicates
from mprasweep.lab.design.obstacles import obstacles
from mprasweep.lab.design.sweeps import DESIGN, DesignSweep, design_sweeps
from mprasweep.pipeline.jobs import needs
from mprasweep.pipeline.jobs.source import FIGURES, source_digest
from mprasweep.schema.config import Sweep
from mprasweep.sweep.grid.planner import Planned, plan_sweep

# Code that only a sweep which calls sites runs.
CALLER = "analysis/calling", "sweep/scoring.py"


class Project:
    """After `check`, `plans` has each sweep that any output needs."""

    def __init__(self, configuration: Configuration) -> None:
        self.configuration, self.config = configuration, configuration.config
        self.plans: dict[str, Planned] = {}
        self._checked: set[str] = set()  # the figures whose needs are met
        self.designs = configuration.asks_for_design
        self.searches = self.config.design.search and not self.config.design.discover
        self.paper = (
            not configuration.has_own_work if self.config.paper is None else self.config.paper
        )
        self.sweeps = list(self.config.sweeps) if self.paper else configuration.own_names("sweeps")
        self.figures = (
            list(self.config.figures) if self.paper else configuration.own_names("figures")
        )

    def check(self) -> None:
        """Validates all that is wanted."""
        for name in [*self.sweeps, *(self.design_sweeps if self.designs else ())]:
            self.planned(name)
        for name in self.figures:
            self.script(name)

    def warn(self) -> None:
        """Print what is legal, but may not be what the user meant."""
        found = [
            *self.configuration.warnings,
            *(warning for each in self.plans.values() for warning in each.warnings),
        ]
        found += (f"{clash} on macOS; rename one" for clash in self._clashes())
        design = self.config.design
        if self.designs and not design.discover:
            found += filter(None, [too_few_replicates(design.replicates, design.power)])
            found += (
                each
                for name in self.design_sweeps
                for each in obstacles(self.planned(name).plan.model(0))
            )
        once: dict[str, str] = {}  # a sweep repeats what its scenario was warned of
        for warning in found:
            once.setdefault(warning.partition(": ")[2] or warning, warning)
        for warning in once.values():
            warn(warning)

    def refuse_shared_files(self, ignores_case: Callable[[Path], bool], folder: Path) -> None:
        for clash in self._clashes():
            if ignores_case(folder):
                raise InputError(f"{clash} in {folder.absolute()}; rename one")

    def _clashes(self) -> Iterator[str]:
        """Names that are one to a file system that ignores case and how accents are encoded."""
        scenarios = self.configuration.own_names("scenarios")
        wanted = {"sweeps": self.plans, "figures": self.figures, "scenarios": scenarios}
        for section, names in wanted.items():
            first: dict[str, str] = {}
            for name in names:
                other = first.setdefault(unicodedata.normalize("NFD", name).casefold(), name)
                if other != name:
                    yield f"the {section} '{other}' and '{name}' would share their files"

    @property
    def targets(self) -> list[str]:
        """Everything that a plain run builds, from the folder of results."""
        of_sweeps = outputs.CUBE, outputs.TABLE, outputs.PLOT
        pages = {
            outputs.CLAIMS: self.paper,
            outputs.EXPLORER: self.sweeps,
            outputs.ADVICE: self.designs,
        }
        return [
            *(path.format(sweep=name) for path in of_sweeps for name in self.sweeps),
            *(outputs.INDICES.format(sweep=name) for name in self.sweeps if self.has_indices(name)),
            *(outputs.FIGURE.format(figure=name) for name in self.figures),
            *(
                outputs.DIAGRAM.format(scenario=n)
                for n in self.configuration.own_names("scenarios")
            ),
            *(page for page, wanted in pages.items() if wanted),
        ]

    def has_indices(self, name: str) -> bool:
        return any(axis.method == "saltelli" for axis in self._sweep(name).axes.values())

    def files_of(self, name: str) -> list[Path]:
        """The users' data files that a sweep is planned from."""
        tables = filter(None, (axis.table for axis in self._sweep(name).axes.values()))
        inputs = self.configuration.sources.files_of(self.planned(name).plan.inputs)
        return [*map(self.configuration.locate, tables), *inputs]

    def _sweep(self, name: str) -> Sweep:
        return (
            self.config.sweeps[name]
            if name in self.config.sweeps
            else self.design_sweeps[name].sweep
        )

    @cached_property
    def design_sweeps(self) -> dict[str, DesignSweep]:
        """The sweeps of the design."""
        with self.configuration.naming_the_file():
            return design_sweeps(self.configuration)

    def planned(self, name: str) -> Planned:
        if name not in self.plans:
            with self.configuration.naming_the_file():
                sweep = self._sweep(name)
                key = f"sweeps.{name}" if name in self.config.sweeps else DESIGN
                unused = () if "sites" in sweep.record else CALLER
                # NumPy may change its random streams in any release.
                source = f"{source_digest('simulate_shard', unused)} {np.__version__}"
                self.plans[name] = plan_sweep(self.configuration, name, sweep, key, source)
        return self.plans[name]

    def script(self, name: str) -> Code | None:
        """The user's function that draws a figure, after checking all that the figure names."""
        figure, key = self.config.figures[name], f"figures.{name}"
        with self.configuration.naming_the_file():
            for sweep in figure.sweeps:
                if sweep not in self.config.sweeps:
                    if name in self.configuration.own_names("figures"):
                        problem = (
                            f"there is no sweep '{sweep}'. {suggest(sweep, self.config.sweeps)}"
                        )
                        raise SettingError(f"{key}.sweeps", problem)
                    problem = f"{name} reads this sweep; keep it, or delete that figure too"
                    raise SettingError(f"sweeps.{sweep}", problem)
                self.planned(sweep)
            for scenario in figure.scenarios:
                self.configuration.scenario(scenario, f"{key}.scenarios")
            self._check_needs(name)
            if figure.script:
                return self.configuration.code(figure.script, f"{key}.script")
            if not (FIGURES / f"{name}.py").is_file():
                hint = suggest(name, (path.stem for path in FIGURES.glob("*.py")), or_list=False)
                mend = hint or 'Add `script: "FILE.py:FUNCTION"`.'
                raise SettingError(key, f"no script draws it. {mend}")
        return None

    def _check_needs(self, name: str) -> None:
        figure = self.config.figures[name]
        known = figure.known_axes
        if known is None or name in self._checked:
            return
        for each, wanted in figure.needs.items():
            if each in figure.sweeps:
                needs.check_sweep(name, each, self.planned(each).plan, wanted)
            elif each in figure.scenarios:
                model = self.configuration.example(each)
                needs.check_scenario(name, f"scenarios.{each}", model, wanted)
            else:
                problem = f"it needs '{each}'; list that among its sweeps or its scenarios"
                raise SettingError(f"figures.{name}", problem)
        unknown = {
            sweep: [
                a for a in self.planned(sweep).plan.grid.dimensions if a.name not in known[sweep]
            ]
            for sweep in figure.sweeps
        }
        needs.check_pages(name, unknown)
        self._checked.add(name)
