"""Telling our words from Snakemake's, on the command line of `run`, `design` and `study`."""

import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from mprasweep.errors import InputError
from mprasweep.files.yaml_file import parse_value
from mprasweep.home import HOME

PROFILE = HOME / "workflow" / "profiles" / "slurm"
_RULES = "all", "design", "claims", "explorer"
_TAKE_OUTPUTS = {
    *("-R", "--forcerun", "-U", "--until", "-O", "--omit-from", "-P", "--prioritize"),
    *("--cleanup-metadata", "--cm"),
}
_JOINED = "--profile=", "--config=", "--directory="


@dataclass
class Passed:
    """`targets` start with `results/`, wherever that is. `words` are Snakemake's options."""

    files: list[Path] = field(default_factory=list)
    config: dict[str, Any] = field(default_factory=dict)
    targets: list[str] = field(default_factory=list)
    words: list[str] = field(default_factory=list)
    directory: Path | None = None

    def has(self, *starts: str) -> bool:
        return any(word.startswith(starts) for word in self.words)


def sort_out(arguments: list[str], out: Path | None = None) -> Passed:
    passed, option, before = Passed(), "", ""
    for each in arguments:
        for word in each.split("=", 1) if each.startswith(_JOINED) else [each]:
            if word.startswith("-"):
                option = word
                if word not in ("--config", "-C", "--directory", "-d"):
                    passed.words.append(word)
            else:
                _place(passed, word, option, before == option, out)
            before = word
    return passed


def _place(passed: Passed, word: str, option: str, first: bool, out: Path | None) -> None:
    """`option` is the last before the word, and `first` tells if nothing lies between them."""
    is_yaml, target = word.lower().endswith((".yaml", ".yml")), _target(word, out)
    if option in ("--config", "-C") and ("=" in word or first):
        key, equals, value = word.partition("=")
        if not equals:
            raise InputError(f"--config {word}: write KEY=VALUE; a file needs no option")
        passed.config[key.strip()] = parse_value(value, f"--config {key}")
    elif first and option in ("--directory", "-d"):
        passed.directory = Path(word)
    elif first and option == "--profile" and word == "slurm":
        passed.words.append(word if any(Path(word).glob("config*.yaml")) else str(PROFILE))
    elif first and (is_yaml or target) and _takes_a_path(option):
        passed.words.append(word)
    elif is_yaml and "=" not in word:
        passed.files.append(Path(word))
    elif target:
        (passed.words if option in _TAKE_OUTPUTS else passed.targets).append(target)
    elif word in _RULES and option in ("", "--config", "-C"):
        passed.targets.append(word)
    elif not (option or passed.files or passed.targets):
        if not Path(word).is_file():
            raise InputError(f"{word}: there is no such file; `mprasweep init` writes a config")
        passed.files.append(Path(word))
    else:
        (passed.words if option else passed.targets).append(word)


def _target(word: str, out: Path | None) -> str | None:
    path = Path(os.path.normpath(Path(word).absolute()))
    for folder in filter(None, (Path("results"), out)):
        if (root := Path(os.path.normpath(folder.absolute()))) in path.parents and "/" in word:
            return f"results/{path.relative_to(root)}"
    return None


def _takes_a_path(option: str) -> bool:
    if option in ("--report", "--configfile", "--configfiles"):
        return True
    if not option.startswith("--") or option in _TAKE_OUTPUTS:
        return False
    from snakemake.cli import get_argument_parser

    action = get_argument_parser()._option_string_actions.get(option)
    return action is not None and action.nargs is None
