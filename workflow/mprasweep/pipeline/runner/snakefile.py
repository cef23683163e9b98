"""What the Snakefile makes of its `config`, and all that its rules ask of the library."""

import contextlib
import os
import re
import time
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

from mprasweep import outputs
from mprasweep.config.hosted import hosted_document
from mprasweep.config.load import Configuration
from mprasweep.errors import InputError, Refusal
from mprasweep.lab.study.plan import StudyPlan
from mprasweep.pipeline.jobs import obsolete
from mprasweep.pipeline.jobs.cluster import Cluster, Needs
from mprasweep.pipeline.jobs.drawings import DrawingJobs
from mprasweep.pipeline.jobs.plans import Draft
from mprasweep.pipeline.jobs.project import Project
from mprasweep.pipeline.jobs.study import StudyJobs
from mprasweep.pipeline.jobs.sweeps import SubmittedSweepJobs, SweepJobs
from mprasweep.pipeline.runner import folders, internals, locks
from mprasweep.pipeline.runner.interpreter import Script
from mprasweep.pipeline.runner.request import Request
from mprasweep.pipeline.runner.watch import Watch


@contextlib.contextmanager
def refusing() -> Iterator[None]:
    """Bad input ends the run with its message alone."""
    try:
        yield
    except InputError as error:
        raise Refusal(f"error: {error}") from None


class Jobs:
    """One use of the Snakefile, whose global names are `namespace`. A host may have several.

    All that is wanted is validated here, so bad input ends the run before any job.
    """

    def __init__(self, workflow: Any, config: Any, namespace: dict[str, Any]) -> None:
        self._run, self._config, self._namespace = internals.Workflow(workflow), config, namespace
        self._request = Request.of(config)
        self.is_hosted = self._run.is_hosted
        self.project = self._checked_project() if self._run.is_main else self._project_of_a_job()
        self.cluster = Cluster(self.project.config.slurm, self._on_cluster, self._run.time_limit)
        study = self._request and self._request.study
        self.study = StudyJobs(StudyPlan.of(study), self._on_cluster) if study else None
        # By the first part of a plan's name: what drafts it, from the rest.
        self.drafters: dict[str, Callable[..., Draft]] = {}
        self._drafts: dict[str, Draft] = {}
        if self._run.is_main and not self.is_hosted:
            internals.mark_locks()
            locks.clear_dead_locks(folders.RECORDS)

    def place(self, plan: str) -> None:
        """`plan` is the output of the rule `plan`, whose path has any `prefix` of a host's."""
        self._folder = folder = Path(plan.removesuffix(outputs.PLAN))
        origin = self._origin()
        self.drawings = drawings = DrawingJobs(self.project, folder, origin)
        if not self._run.is_main:
            self.sweeps: SweepJobs | SubmittedSweepJobs = SubmittedSweepJobs(folder)
            self.obsolete = []
            return
        self.project.refuse_shared_files(folders.ignores_case, folder)
        self.sweeps = sweeps = SweepJobs(self.project, folder, origin, self._on_cluster)
        self.obsolete = obsolete.of_config(self.project, folder, origin)
        self.drafters |= {
            "sweeps": sweeps.draft,
            "figures": drawings.figure,
            "diagrams": drawings.diagram,
            "explorer": drawings.explorer,
            "design": drawings.design,
            "obsolete": lambda: Draft("", dict, displaced=self.obsolete),
        }
        if self.study:
            self.drafters["study"] = self.study.draft

    def result(self, path: str, **names: str) -> str:
        """A path as the rules spell it. With no `names`, its wildcards stay."""
        return (self._request or Request()).results + (path.format(**names) if names else path)

    def names_in(self, section: str) -> str:
        """A pattern for a wildcard. Inside a job, the name is given, and the config is not read."""
        names = getattr(self.project.config, section)
        return ("|".join(map(re.escape, names)) or "-") if self._run.is_main else "[^/]+"

    def script(self, name: str) -> Script:
        fork = self._run.is_main and (self._request or Request()).fork
        return Script(name, self._run.deployment, fork)

    def draft(self, name: str) -> Draft:
        """If what is on disk is not of this plan, the plan is written whatever Snakemake thinks."""
        if name not in self._drafts:
            kind, *rest = name.split("/")
            path = self._folder / outputs.PLAN.format(name=name)
            with refusing():
                draft = self._drafts[name] = self.drafters[kind](*rest)
                if draft.is_contradicted(path):
                    self._run.force(path)
        return self._drafts[name]

    def resources(self, needs: Callable[[Any], Needs]) -> dict[str, Any]:
        """Of a rule whose jobs may go to a cluster. `needs` takes a job's wildcards."""
        if not self._run.is_main:
            return {}  # the job has them already

        def megabytes(wildcards: Any, attempt: int, rulename: str) -> int:
            return self.cluster.megabytes(rulename, needs(wildcards), attempt)

        def minutes(wildcards: Any, attempt: int, rulename: str) -> int:
            return self.cluster.minutes(rulename, needs(wildcards), attempt)

        return self.cluster.placement | {"mem_mb": megabytes, "runtime": minutes}

    def _checked_project(self) -> Project:
        project = Project(self._configuration())
        project.check()
        project.warn()
        return project

    def _project_of_a_job(self) -> Project:
        """A job reads its plan, so the config and its files may be edited during a run. Only a
        host's rules may ask what we build.
        """
        if self.is_hosted:
            with contextlib.suppress(InputError):
                return Project(self._configuration(check=False))
        return Project(Configuration(overrides={"paper": False}))

    def _configuration(self, check: bool = True) -> Configuration:
        run, request = self._run, self._request
        if self.is_hosted:
            document = hosted_document(self._config, run.config_files, self._module)
            return Configuration([document], check=check)
        if request is None:  # `config` has these files, but not their folders or lines
            return Configuration(run.config_files, run.command_line_config)
        if request.cube:
            from mprasweep.sweep.cube.rebuilding import CubeConfiguration  # it imports xarray

            return CubeConfiguration(Path(request.cube), request.overrides, request.origin)
        return Configuration(request.files, request.overrides, request.origin)

    @property
    def _module(self) -> str:
        return str(self._namespace["__name__"] or "mprasweep")

    def _origin(self) -> str:
        """The user's files, as seen from the results, so that both can move together."""
        if self.is_hosted:
            return f"module {self._module}"
        files = (Path(each.name).resolve() for each in self.project.configuration.files)
        return ", ".join(os.path.relpath(file, self._folder.resolve()) for file in files)

    def _on_cluster(self) -> bool:
        return self._submits

    @cached_property
    def _submits(self) -> bool:
        """Whether jobs go to a cluster, or would but for a dry run. Those that do are watched."""
        with refusing():
            if self._run.is_main and self._run.submits_jobs():
                internals.watch_slurm_jobs(Watch(self.cluster), self._namespace)
            return self._request.on_cluster if self._request else self._run.would_submit_jobs()


def declarable(files: Iterable[Path]) -> list[str]:
    """Users' files as a rule's inputs: from the working folder, so that both can move together.

    Snakemake would refuse one that is missing, has braces in its path, or is dated in the future.
    A plan's stamp covers those too.
    """
    present = (file for file in files if file.is_file() and file.stat().st_mtime <= time.time())
    paths = dict.fromkeys(os.path.relpath(file.resolve()) for file in present)
    return [path for path in paths if not {"{", "}"} & set(path)]
