"""One run of the workflow: which outputs are wanted, and what each job is told."""

import json
import os
import shutil
import sys
from collections.abc import Callable, Sequence
from dataclasses import asdict, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from mprasweep.config.load import Configuration
from mprasweep.config.sources import Sources
from mprasweep.cube import shard
from mprasweep.cube.earlier import attributes_of
from mprasweep.design.intervals import fewest_trials
from mprasweep.design.sweeps import DESIGN, Trial, chosen_assay, design_trials
from mprasweep.errors import SettingError, suggest
from mprasweep.files.atomic import whole, write_text
from mprasweep.files.code import Code
from mprasweep.grid import partition
from mprasweep.grid.planner import Planned, digest, plan_sweep
from mprasweep.home import result
from mprasweep.jobs import slurm
from mprasweep.jobs.resources import megabytes, minutes
from mprasweep.jobs.source import FIGURES, source_digest

_CALLER = "analysis/calling", "simulation/scoring.py"
_CUBE_BYTES_PER_SECOND = 2e7


class Project:
    """`on_cluster` is asked late, as Snakemake picks its executor after reading the Snakefile."""

    def __init__(self, configuration: Configuration, on_cluster: Callable[[], bool] = bool) -> None:
        self.configuration, self.config, self._on_cluster = (
            configuration,
            configuration.config,
            on_cluster,
        )
        self._planned: dict[str, Planned] = {}
        self._shards: dict[str, list[range]] = {}
        self._described: dict[str, dict[str, Any]] = {}
        self._stale: dict[str, dict[str, Any]] = {}
        # By figure: more keywords for its `draw`, as plain data.
        self.extras: dict[str, Callable[[Sources], dict[str, Any]]] = {}

        self.designs = configuration.mentions(DESIGN)
        self.paper = (
            not configuration.has_own_work if self.config.paper is None else self.config.paper
        )
        self.sweeps = list(self.config.sweeps) if self.paper else configuration.own_names("sweeps")
        self.figures = (
            list(self.config.figures) if self.paper else configuration.own_names("figures")
        )
        for name in [*self.sweeps, *(self.trials if self.designs else ())]:
            self.planned(name)
        for name in self.figures:
            self._script(name)

    def __getstate__(self) -> dict[str, Any]:
        """For a snapshot, which needs none of the functions."""
        return vars(self) | {"_on_cluster": bool, "extras": {}}

    def warn(self) -> None:
        """Print what is legal, but may not be what the user meant."""
        found = [
            *self.configuration.warnings,
            *(d for each in self._planned.values() for d in each.warnings),
        ]
        design = self.config.design
        if self.designs and design.replicates < (needed := fewest_trials(design.power)):
            found.append(
                f"design.replicates must be {needed} or more to show a power of {design.power}"
            )
        once: dict[str, str] = {}  # a sweep repeats what its scenario was warned of
        for warning in found:
            once.setdefault(warning.partition(": ")[2] or warning, warning)
        for warning in once.values():
            print(f"warning: {warning}", file=sys.stderr)

    @property
    def targets(self) -> list[str]:
        """Everything that a plain run builds."""
        paths = [
            *(f"cubes/{name}.nc" for name in self.sweeps),
            *(f"tables/{name}.csv" for name in self.sweeps),
            *(f"plots/{name}.png" for name in self.sweeps),
            *(f"figures/{name}.png" for name in self.figures),
            *(f"diagrams/{name}.png" for name in self.configuration.own_names("scenarios")),
            *["claims.md"] * self.paper,
            *["explorer.html"] * bool(self.sweeps),
            *["design/design.md"] * self.designs,
        ]
        return [result(path) for path in paths]

    @cached_property
    def trials(self) -> dict[str, Trial]:
        """The sweeps of the design."""
        with self.configuration.naming_the_file():
            return design_trials(self.configuration)

    def design_digest(self) -> str:
        libraries, noisier = (
            [(t.library or "", name) for name, t in self.trials.items() if t.noisier == wanted]
            for wanted in (False, True)
        )
        plan = self.describe(
            DESIGN,
            list(self.trials),
            (),
            libraries=libraries,
            noisier=noisier,
            assay_key=chosen_assay(self.configuration)[1],
            **self.config.design.model_dump(include={"power", "prices"}),
        )
        return digest(plan, source_digest("advise_design"))

    def planned(self, name: str) -> Planned:
        if name not in self._planned:
            with self.configuration.naming_the_file():
                if name in self.config.sweeps:
                    sweep, key = self.config.sweeps[name], f"sweeps.{name}"
                else:
                    sweep, key = self.trials[name].sweep, DESIGN
                unused = () if "sites" in sweep.record else _CALLER
                # NumPy may change its random streams in any release.
                source = f"{source_digest('simulate_shard', unused)} {np.__version__}"
                self._planned[name] = plan_sweep(self.configuration, name, sweep, key, source)
        return self._planned[name]

    def folder(self, name: str) -> Path:
        """Where a sweep's shards go. Any change that could alter a value gives a new folder."""
        return Path(result("shards"), name, self.planned(name).plan.digest)

    def shards(self, name: str) -> list[range]:
        if name not in self._shards:
            done = map(shard.datasets_of, self.folder(name).glob(f"[0-9]*-*[0-9]{shard.SUFFIX}"))
            self._shards[name] = partition.partition(self.planned(name), self._on_cluster(), done)
        return self._shards[name]

    def shard_files(self, name: str) -> list[str]:
        return [str(self.folder(name) / shard.file_name(each)) for each in self.shards(name)]

    def cube_digest(self, name: str) -> str:
        """Of what a cube holds beside its values."""
        plan = self.planned(name).plan
        labels = [(d.name, d.label, d.paths, d.coordinates) for d in plan.grid.dimensions]
        source = source_digest("gather_cube", _CALLER)
        title = plan.grid.sweep.get("label")
        return digest(plan.digest, source, title, labels, self.config.data, asdict(plan.inputs))

    @cached_property
    def origin(self) -> str:
        """The user's files, as seen from the results, so that both can move together."""
        files = (each.folder / Path(each.name).name for each in self.configuration.own)
        here = Path(result("")).resolve()
        return ", ".join(os.path.relpath(f.resolve(), here) for f in files if f.is_file())

    def is_stale(self, name: str) -> bool:
        """Whether the sweep has a cube that is not what the config now gives."""
        if not (path := Path(result(f"cubes/{name}.nc"))).exists():
            return False
        if (found := attributes_of(path)).get("digest") != self.cube_digest(name):
            self._stale[name] = found
        return name in self._stale

    def keep_cubes_of_others(self) -> None:
        """Copies aside each cube about to be replaced, unless its own config was edited."""
        for name, found in self._stale.items():
            if "config" not in found or found.get("config_files") == self.origin:
                continue
            cube = Path(result(f"cubes/{name}.nc"))
            mark = found.get("digest") or digest(found["config"], found.get("inputs"))
            with whole(kept := Path(result(f"kept/{name}-{mark}.nc"))) as scratch:
                shutil.copyfile(cube, scratch)
            print(
                f"The cube of {name} came from another config or release; it is kept as"
                f" {kept.absolute()}",
                file=sys.stderr,
            )

    def is_behind(self, name: str, output: str) -> bool:
        """Whether an output was drawn from anything but the plan that `describe` now gives."""
        try:
            plan = Path(result(f"plans/{name}.json"))
            changed = _essence(json.loads(plan.read_bytes())) != _essence(self._described[name])
            return changed or Path(output).stat().st_mtime < plan.stat().st_mtime
        except (OSError, ValueError):
            return False

    def memory_mb(self, name: str, attempt: int) -> int:
        return megabytes(self.planned(name).memory_mb, attempt)

    def shard_minutes(self, name: str, datasets: str, attempt: int) -> int:
        seconds = partition.seconds(self.planned(name), shard.datasets_of(Path(datasets)))
        return minutes(seconds, attempt, self.most_minutes)

    def cube_minutes(self, name: str, attempt: int) -> int:
        """Time to write the cube, and to simulate one damaged shard again."""
        planned = self.planned(name)
        writing = planned.plan.grid.datasets * planned.plan.dataset_bytes / _CUBE_BYTES_PER_SECOND
        return minutes(
            writing + planned.seconds.sum() / len(self.shards(name)), attempt, self.most_minutes
        )

    @property
    def most_minutes(self) -> int | None:
        return slurm.most_minutes(self.config.slurm.partition) if self._on_cluster() else None

    @property
    def slurm(self) -> dict[str, str]:
        """The account and the partition, as resources."""
        given = self.config.slurm.model_dump(exclude_none=True)
        return {f"slurm_{key}": value for key, value in given.items()}

    def describe(
        self, name: str, sweeps: Sequence[str], scenarios: Sequence[str], **more: Any
    ) -> dict[str, Any]:
        """What a job is told, in results/plans/`name`.json, of the cubes and scenarios it reads."""
        with self.configuration.naming_the_file():
            settings = {each: self.configuration.model(each).settings for each in scenarios}
        self._described[name] = more | {
            "sweeps": list(sweeps),
            "scenarios": {each: s.model_dump(mode="json") for each, s in settings.items()},
            "inputs": asdict(self.configuration.sources.used_by(list(settings.values()))),
        }
        return self._described[name]

    def _script(self, name: str) -> Code | None:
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
            if figure.script:
                return self.configuration.code(figure.script, f"{key}.script")
            if not (FIGURES / f"{name}.py").is_file():
                hint = suggest(name, (path.stem for path in FIGURES.glob("*.py")), or_list=False)
                mend = hint or 'Add `script: "FILE.py:FUNCTION"`.'
                raise SettingError(key, f"no script draws it. {mend}")
        return None

    def figure_digest(self, name: str) -> str:
        figure, script = self.config.figures[name], self._script(name)
        extras = self.extras[name](self.configuration.sources) if name in self.extras else {}
        plan = self.describe(
            f"figures/{name}",
            figure.sweeps,
            figure.scenarios,
            extras=extras,
            script=script and asdict(script),
        )
        file = Path(script.file) if script else FIGURES / f"{name}.py"
        return digest(_essence(plan), source_digest("draw_figure"), source_digest(file))

    def diagram_digest(self, name: str) -> str:
        return digest(self.describe(f"diagrams/{name}", (), [name]), source_digest("draw_diagram"))

    def contents(self) -> dict[str, Any]:
        """What the explorer shows."""
        captions = [(name, self.config.figures[name].caption) for name in self.figures]
        return {"sweeps": sorted(self.sweeps), "figures": captions, "claims": self.paper}

    def write_plans(self) -> None:
        """Called once before the first job. Jobs read these files, and never the config."""
        for name, planned in self._planned.items():
            more = {"digest": self.cube_digest(name), "config_files": self.origin}
            plan = replace(planned.plan, provenance=planned.plan.provenance | more)
            _update(self.folder(name) / "plan.json", plan.to_json())
        for name, described in (self._described | {"explorer": self.contents()}).items():
            _update(Path(result(f"plans/{name}.json")), json.dumps(described))


def _essence(plan: dict[str, Any]) -> str:
    """Where a user's script lies is no part of what it draws."""
    return digest(plan | {"script": (plan.get("script") or {}) | {"file": None}})


def _update(path: Path, text: str) -> None:
    """A plan keeps its time unless it says something new."""
    try:
        old, times = path.read_text(encoding="utf-8"), path.stat()
        same = _essence(json.loads(old)) == _essence(json.loads(text))
    except (OSError, ValueError):
        write_text(path, text)
        return
    if old != text:
        write_text(path, text)
        if same:
            os.utime(path, ns=(times.st_atime_ns, times.st_mtime_ns))
