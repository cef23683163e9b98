"""Which of Snakemake's profiles a command means."""

import os
import sys
from pathlib import Path

from mprasweep.home import HOME

PROFILE = HOME / "workflow" / "profiles" / "slurm"


def chosen(word: str) -> str:
    """`slurm` is ours, unless the working folder has one. Any other word is Snakemake's to find."""
    if word != PROFILE.name or _is_profile(Path(word)):
        return word
    for theirs in filter(_is_profile, (folder / word for folder in _usual_folders())):
        print(
            f"Using mprasweep's own SLURM profile, and not {theirs}. To use that one, give"
            f" --profile {theirs}; to lay it over ours, give both.",
            file=sys.stderr,
        )
    return str(PROFILE)


def of_the_workflow() -> str:
    """Snakemake takes anything that is called `default` for a profile, and stops if it is none."""
    candidates = Path("default"), Path("profiles", "default")
    return str(next(filter(_is_profile, candidates), "none"))


def _usual_folders() -> list[Path]:
    own = os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config"
    site = (os.environ.get("XDG_CONFIG_DIRS") or "/etc/xdg").split(os.pathsep)[0]
    return [Path(own, "snakemake"), Path(site, "snakemake")]


def _is_profile(folder: Path) -> bool:
    names = "config.yaml", "config.v*+.yaml", "profile.yaml", "profile.v*+.yaml"
    return any(any(folder.glob(name)) for name in names)
