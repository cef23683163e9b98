"""Running Snakemake on the workflow that we carry, for `run`, `design` and `study`."""

import json
import os
import signal
import sys
from argparse import Namespace
from pathlib import Path
from typing import Any, NamedTuple

from mprasweep.cli.passing import PROFILE, Passed, sort_out
from mprasweep.errors import InputError, counted
from mprasweep.home import HOME, PREFIX, REQUEST, result
from mprasweep.jobs import console

# With these, Snakemake builds nothing, and its own output is the answer.
_ASKING = (
    *("-n", "--dry", "--report", "--unlock", "--lint", "--list", "-l", "--summary", "-S"),
    *("--detailed-summary", "-D", "--dag", "--rulegraph", "--filegraph", "--d3dag", "--delete-"),
    *("--cleanup-", "--cm", "--archive", "--touch", "-t", "--conda-create", "--containerize"),
)
_LOUD = "-p", "--printshellcmds", "--debug", "--logger"


class Outcome(NamedTuple):
    """`folder` holds the results. `built` is false after a failure, a dry run or the like."""

    status: Any
    built: bool
    folder: Path
    targets: list[str]
    files: list[Path]


def run_workflow(
    options: Namespace, overrides: dict[str, Any], rules: list[str], out: Path | None, **more: str
) -> Outcome:
    """`out` takes the place of ./results. `more` goes into the request that the Snakefile reads."""
    passed = sort_out(options.snakemake, out)
    if out and passed.directory:
        raise InputError("--out and --directory both say where results go; keep one")
    if out and out.exists() and not out.is_dir():
        raise InputError(f"--out {out}: this is a file; name a folder")
    if getattr(options, "data", None):
        overrides["data"] = options.data
    if slurm := {
        key: value for key in ("account", "partition") if (value := getattr(options, key))
    }:
        overrides["slurm"] = slurm
    for layer in (overrides, passed.config):
        if isinstance(data := layer.get("data"), str) and data not in ("builtin", "published"):
            layer["data"] = str(Path(data).expanduser().absolute())
    files = [str(file.absolute()) for file in passed.files]
    request = {"files": files, "overrides": overrides, "config": passed.config}
    os.environ[REQUEST] = json.dumps(request | more)
    os.environ[PREFIX] = "" if out else "results/"

    def moved(word: str) -> str:
        return result(word.removeprefix("results/")) if word.startswith("results/") else word

    words = [
        *rules,
        *map(moved, passed.targets),
        *_defaults(passed, out),
        *map(moved, passed.words),
    ]
    asking = passed.has(*_ASKING)
    start = Path.cwd()
    try:
        status = _snakemake(words, quiet=not (asking or options.verbose or passed.has(*_LOUD)))
    finally:
        os.chdir(start)
    folder = out or (passed.directory or Path()) / "results"
    wanted = [target for target in passed.targets if target.startswith("results/")]
    return Outcome(status, not (status or asking), folder, wanted, passed.files)


def _defaults(passed: Passed, out: Path | None) -> list[str]:
    words = ["--snakefile", str(HOME / "Snakefile"), "--rerun-incomplete", "--show-failed-logs"]
    if directory := out or passed.directory:
        words += ["--directory", str(directory.absolute())]
    if out and str(PROFILE) in passed.words:
        words += ["--slurm-logdir", str(out.absolute() / "logs" / "slurm")]
    if not passed.has("--profile", "--executor", "-e"):
        # The greedy scheduler needs no solver, and is as good for jobs of one core each.
        words += ["--scheduler", "greedy"]
        if not passed.has("-c", "-j", "--cores", "--jobs"):
            words += ["--cores", "all"]
    return [*words, "--keep-going"]


def _snakemake(words: list[str], quiet: bool) -> Any:
    from snakemake.cli import main

    shown, status = console.Console(), None
    console.wanted[:] = [shown] if quiet else []

    def interrupt(*_: object) -> None:
        shown.interrupted = True
        raise KeyboardInterrupt

    signal.signal(signal.SIGINT, interrupt)
    try:
        main(words)
    except SystemExit as stop:
        status = stop.code
    finally:
        shown.close()
    if shown.interrupted:
        raise KeyboardInterrupt
    if quiet and status and shown.failed:
        print(
            "Mend that and run again; finished work is kept. --verbose shows more.", file=sys.stderr
        )
    elif quiet and not status:
        print(f"Ran {counted(shown.jobs, 'job')}." if shown.jobs else "Nothing to be done.")
    return status
