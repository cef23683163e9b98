"""`mprasweep run` and `mprasweep design`."""

import shlex
from argparse import Namespace

from mprasweep.cli.workflow import run_workflow
from mprasweep.errors import counted

_COUNTED = {"cubes": "*.nc", "tables": "*.csv", "plots": "*.png", "figures": "*.png"}


def run(options: Namespace) -> None:
    outcome = run_workflow(options, {}, [], options.out)
    folder = outcome.folder
    if outcome.built and outcome.targets:
        print(
            "Ready:", ", ".join(str(folder / t.removeprefix("results/")) for t in outcome.targets)
        )
    elif outcome.built:
        counts = {
            name: len(list(folder.glob(f"{name}/{files}"))) for name, files in _COUNTED.items()
        }
        held = (counted(n, name[:-1]) for name, n in counts.items() if n)
        print(f"In {folder}: {', '.join(held) or 'no sweeps'}.")
        pages = ("explorer.html", "claims.md", "figures", "design/design.md", "diagrams")
        if found := [str(folder / page) for page in pages if (folder / page).exists()]:
            first, *others = found
            print(f"Open {first} first; then {', '.join(others)}" if others else f"Open {first}")
    raise SystemExit(outcome.status)


def design(options: Namespace) -> None:
    given = {
        key: value for key in ("scenario", "power", "assay") if (value := getattr(options, key))
    }
    outcome = run_workflow(options, {"design": given, "paper": False}, ["design"], options.out)
    if outcome.built:
        advice = outcome.folder / "design" / "design.md"
        text = advice.read_text(encoding="utf-8")
        for file in outcome.files:  # so that its command runs from here
            name, path = shlex.quote(file.name), shlex.quote(str(file))
            text = text.replace(f" --config {name} ", f" --config {path} ")
        print(f"\n{text}\nThe table and figure: {advice.parent}")
    raise SystemExit(outcome.status)
