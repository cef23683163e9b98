"""`mprasweep run` and `mprasweep design`: Snakemake, on the workflow that we carry."""

import json
import os
from argparse import Namespace
from pathlib import Path
from typing import Any

from mprasweep.errors import InputError
from mprasweep.home import HOME, REQUEST

PROFILE = HOME / "workflow" / "profiles" / "slurm"
_TAKE_A_FILE = ("--configfile", "--configfiles", "--profile", "--workflow-profile")


def run(options: Namespace) -> None:
    raise SystemExit(run_workflow(options, {}, []))


def design(options: Namespace) -> None:
    given = {
        key: value for key in ("scenario", "power", "assay") if (value := getattr(options, key))
    }
    advice = Path("results/design/design.md")
    status = run_workflow(options, {"design": given, "paper": False}, ["design"])
    if status == 0 and advice.is_file() and not is_dry(options):
        print(f"\n{advice.read_text(encoding='utf-8')}\nThe table and figure: {advice.parent}")
    raise SystemExit(status)


def is_dry(options: Namespace) -> bool:
    return bool({"-n", "--dry-run", "--dryrun"} & set(options.snakemake))


def run_workflow(
    options: Namespace, overrides: dict[str, Any], targets: list[str], **more: str
) -> Any:
    """Snakemake's exit status. `more` goes into the request that the Snakefile reads."""
    files, words = _split(options.snakemake)
    if getattr(options, "data", None):
        folder = options.data not in ("builtin", "published")
        overrides["data"] = (
            str(Path(options.data).expanduser().absolute()) if folder else options.data
        )
    if slurm := {
        key: value for key in ("account", "partition") if (value := getattr(options, key))
    }:
        overrides["slurm"] = slurm
    request = {"files": [str(file.absolute()) for file in files], "overrides": overrides}
    os.environ[REQUEST] = json.dumps(request | more)

    defaults = ["--snakefile", str(HOME / "Snakefile"), "--rerun-incomplete", "--show-failed-logs"]
    if not any(word.startswith(("--profile", "--executor", "-e")) for word in words):
        # The greedy scheduler needs no solver, and is as good for jobs of one core each.
        defaults += ["--scheduler", "greedy"]
        if not any(word.startswith(("-c", "-j", "--cores", "--jobs")) for word in words):
            defaults += ["--cores", "all"]

    from snakemake.cli import main

    try:
        main([*targets, *defaults, "--keep-going", *words])
    except SystemExit as stop:
        return stop.code
    return 0


def _split(arguments: list[str]) -> tuple[list[Path], list[str]]:
    """Our config files, and Snakemake's words with `--profile slurm` pointing at our profile."""
    files: list[Path] = []
    words: list[str] = []
    for word in (part for each in arguments for part in _unjoined(each)):
        before = words[-1] if words else ""
        leading = not (words or files) and not word.startswith(("-", "results/"))
        if before == "--profile" and word == "slurm" and not Path(word).is_dir():
            words.append(str(PROFILE))
        elif (
            before not in _TAKE_A_FILE
            and "=" not in word
            and word.lower().endswith((".yaml", ".yml"))
        ):
            files.append(Path(word))
        elif leading and word not in ("all", "design", "claims", "explorer"):
            if not Path(word).is_file():
                raise InputError(f"{word}: there is no such file; `mprasweep init` writes a config")
            files.append(Path(word))
        else:
            words.append(word)
    return files, words


def _unjoined(word: str) -> list[str]:
    return word.split("=", 1) if word.startswith("--profile=") else [word]
