"""Running Snakemake on the workflow that we carry."""

import atexit
import gc
import os
import pickle
import signal
import subprocess
import sys
import tempfile
import threading
from argparse import Namespace
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from mprasweep import outputs
from mprasweep.errors import InputError, Refusal, RunError, counted
from mprasweep.home import ALONE, SNAKEFILE
from mprasweep.outputs import RESULTS
from mprasweep.pipeline.runner import folders, internals, profiles
from mprasweep.pipeline.runner.flags import Passed, sort_out, unknown_options
from mprasweep.pipeline.runner.request import Request
from mprasweep.schema.overlay import merge

# With these settings, Snakemake builds nothing, and its own output is the answer.
_ASKING = (
    *("dryrun", "touch", "lint", "list_rules", "list_target_rules", "print_compilation", "unlock"),
    *("containerize", "generate_unit_tests", "dag", "rulegraph", "filegraph", "d3dag", "archive"),
    *("cleanup_metadata", "conda_cleanup_envs", "conda_create_envs_only", "list_conda_envs"),
    *("cleanup_shadow", "container_cleanup_images", "list_changes", "list_input_changes"),
    *("list_params_changes", "list_untracked", "summary", "detailed_summary"),
    *("delete_all_output", "delete_temp_output"),
)
_LOUD = "verbose", "printshellcmds", "debug", "debug_dag", "logger"
_CONSOLE = "mprasweep"
_COUNTED = {
    "cube": outputs.CUBE,
    "table": outputs.TABLE,
    "plot": outputs.PLOT,
    "figure": outputs.FIGURE,
}
_TO_OPEN = (
    outputs.EXPLORER,
    outputs.CLAIMS,
    outputs.FIGURE,
    outputs.INDICES,
    outputs.ADVICE,
    outputs.DIAGRAM,
)


@dataclass(frozen=True, repr=False)
class Outcome:
    """`built` is false after a dry run or the like. `jobs` is None if they were not counted."""

    folder: Path
    built: bool
    jobs: int | None
    targets: list[Path]
    files: list[Path]

    @property
    def tally(self) -> list[str]:
        if self.jobs is None:
            return []
        return [f"Ran {counted(self.jobs, 'job')}." if self.jobs else "Nothing to be done."]

    def __repr__(self) -> str:
        return str(self) or "Nothing was built."

    def __str__(self) -> str:
        """What was done, and what to open."""
        if not self.built:
            return ""
        if self.targets:
            ready = ", ".join(str(each) for each in self.targets if each.exists())
            return "\n".join(self.tally + [f"Ready: {ready}"] * bool(ready))
        patterns = {noun: path.format(sweep="*", figure="*") for noun, path in _COUNTED.items()}
        counts = {noun: len(list(self.folder.glob(each))) for noun, each in patterns.items()}
        held = ", ".join(counted(count, noun) for noun, count in counts.items() if count)
        lines = self.tally + [f"In {self.folder}: {held}."] * bool(held)
        pages = (self.folder / page.partition("/{")[0] for page in _TO_OPEN)
        if found := [str(page) for page in pages if _has_content(page)]:
            then = f" first; then {', '.join(found[1:])}" if found[1:] else ""
            lines.append(f"Open {found[0]}{then}")
        return "\n".join(lines)


@dataclass(frozen=True)
class Launch:
    """`words` are config files, targets and Snakemake's options, as typed.

    `rules` are targets too, and `out` takes the place of ./results.
    """

    request: Request
    words: list[str]
    rules: list[str]
    out: Path | None
    verbose: bool

    def in_this_process(self) -> Outcome:
        """It changes the handler of Ctrl-C, as only a command may."""
        passed, out = sort_out(self.words, self.out), self.out
        passed.files[:0] = map(Path, self.request.files)
        has_console, cli = internals.add_logger(_CONSOLE), internals.command_line()
        words = [*self.rules, *passed.targets, *_defaults(passed, out), *passed.words]
        if unknown := unknown_options(words):
            raise InputError(
                f"neither mprasweep nor Snakemake has the option {unknown[0]}; see --help"
            )
        parser, settings = cli.parse_args([self._moved(word) for word in words])
        if out and settings.directory:
            raise InputError("--out and --directory both say where results go; keep one")
        folder = out or Path(settings.directory or "", RESULTS)
        settings.directory = (out or folder.parent).absolute()
        if not (settings.profile or settings.executor or settings.cores or settings.jobs):
            settings.cores = parser.parse_args(["--cores", "all"]).cores
        asking = _has(settings, _ASKING) or (
            _has(settings, ("report", "reporter")) and not settings.report_after_run
        )
        ours = has_console and not (asking or self.verbose or _has(settings, _LOUD))
        request = self._completed(passed, settings)
        if request.cube:
            _check_rebuilding(request, folder)
        folders.check_writable(settings.directory, folder)
        with request.as_config_file(settings.directory / folders.RECORDS) as file:
            settings.configfile, settings.config = [file], None
            jobs = _execute(lambda: cli.args_to_api(settings, parser), settings, ours)
        inside = (each for each in passed.targets if each.startswith(f"{RESULTS}/"))
        targets = [folder / each.partition("/")[2] for each in inside]
        return Outcome(folder, not asking, jobs, targets, passed.files)

    def _completed(self, passed: Passed, settings: Namespace) -> Request:
        """With what the command line and the profiles add to the config."""
        files = [*passed.files, *(settings.configfile or ())]
        # Our words have no --config by now, so any that Snakemake found is a profile's.
        of_profiles = sort_out(["--config", *(settings.config or ())]).config
        overrides = merge(merge(of_profiles, self.request.overrides), passed.config)
        if isinstance(overrides.get("data"), str):
            overrides["data"] = anchored(overrides["data"])
        return replace(
            self.request,
            files=[str(Path(file).absolute()) for file in files],
            overrides=overrides,
            results=self._results,
            on_cluster=internals.names_a_cluster(settings),
        )

    @property
    def _results(self) -> str:
        """With `out`, Snakemake works in that folder itself."""
        if self.request.study:
            return f"{outputs.WORK}/"
        return "" if self.out else f"{RESULTS}/"

    def _moved(self, word: str) -> str:
        return word.removeprefix(f"{RESULTS}/") if self.out else word

    def apart(self) -> Outcome:
        """In a process of its own, whose output is passed on, as a notebook needs."""
        with tempfile.TemporaryDirectory() as folder:
            (file := Path(folder, "launch")).write_bytes(pickle.dumps(self))
            command = [sys.executable, *ALONE, __file__, str(file)]
            pipes: dict[str, Any] = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
            with subprocess.Popen(command, text=True, errors="replace", **pipes) as process:
                try:
                    sys.stderr.writelines(process.stdout or ())
                except KeyboardInterrupt:
                    process.send_signal(signal.SIGINT)
                    process.communicate()
                    raise
            found = pickle.loads(file.read_bytes())
        if isinstance(found, Outcome):
            return found
        raise found if isinstance(found, Exception) else RunError("the run failed; see above")


def anchored(data: str) -> str:
    """A folder of matrices by its whole path, as Snakemake may work in another."""
    return data if data in ("builtin", "published") else str(Path(data).expanduser().absolute())


def _check_rebuilding(request: Request, folder: Path) -> None:
    cube = Path(str(request.cube))
    if request.files or "data" in request.overrides:
        raise InputError("--from takes its config and its matrices from the cube; give no other")
    cubes = folder.glob(outputs.CUBE.format(sweep="*"))
    if cube.is_file() and any(map(cube.samefile, cubes)):
        raise InputError(f"--from: {cube} would be written over; give another --out")


def _has_content(path: Path) -> bool:
    return path.is_file() or any(path.glob("*"))


def _has(settings: Namespace, names: tuple[str, ...]) -> bool:
    return any(getattr(settings, name, None) for name in names)


def _defaults(passed: Passed, out: Path | None) -> list[str]:
    """Any of the user's options comes later, and so takes their place."""
    found = ["--snakefile", str(SNAKEFILE), "--workflow-profile", profiles.of_the_workflow()]
    if not passed.profiles:  # it needs no solver, and is as good for jobs of one core each
        found += ["--scheduler", "greedy"]
    if out and str(profiles.PROFILE) in passed.profiles:
        found += ["--slurm-logdir", str(out.absolute() / "logs" / "slurm")]
    return [*found, "--rerun-incomplete", "--show-failed-logs", "--keep-going"]


def _execute(snakemake: Any, settings: Namespace, with_console: bool) -> int | None:
    """Gives the number of jobs, which only our console counts."""
    start, shown = Path.cwd(), None
    if with_console:
        from mprasweep.pipeline.runner.console import LogHandler

        shown, settings.logger = LogHandler, [_CONSOLE]
        # Told to be quiet, Snakemake would keep even its counts and failures from the console.
        shown.quiet, settings.quiet = bool(settings.quiet), None
    interrupted = shown.interrupted if shown else threading.Event()

    def interrupt(*_: object) -> None:
        interrupted.set()
        raise KeyboardInterrupt

    signal.signal(signal.SIGINT, interrupt)
    atexit.register(gc.freeze)  # or Python's last collection searches all that Snakemake imported
    try:
        with internals.leaving_no_timers():
            success = snakemake()
    except Refusal as refusal:
        raise InputError(str(refusal).removeprefix("error: ")) from None
    finally:
        os.chdir(start)
    if interrupted.is_set():
        raise KeyboardInterrupt
    if not success:
        more = " For more, add --verbose." if shown else ""
        raise RunError(
            f"The run failed, as said above. Mend that and run again; finished work is kept.{more}"
        )
    return shown.jobs if shown else None


if __name__ == "__main__":
    file = Path(sys.argv[1])
    try:
        file.write_bytes(pickle.dumps(pickle.loads(file.read_bytes()).in_this_process()))
    except (InputError, RunError) as error:
        file.write_bytes(pickle.dumps(error))
