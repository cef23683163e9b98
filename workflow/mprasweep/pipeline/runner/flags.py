"""Telling config files and targets from Snakemake's options, whose meaning its own parser gives."""

import contextlib
import io
import os
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from mprasweep.errors import InputError
from mprasweep.files.yaml_file import parse_value
from mprasweep.outputs import RESULTS
from mprasweep.pipeline.runner import profiles
from mprasweep.pipeline.runner.internals import command_line

_RULES = "all", "design", "claims", "explorer"
_TAKE_OUTPUTS = "forcerun", "until", "omit_from", "prioritize", "cleanup_metadata"
_PROBES = "first.probe", "second.probe"


@dataclass
class Passed:
    """`targets` start with `results/`, wherever that is. `words` are Snakemake's options."""

    files: list[Path] = field(default_factory=list)
    config: dict[str, Any] = field(default_factory=dict)
    targets: list[str] = field(default_factory=list)
    words: list[str] = field(default_factory=list)
    profiles: list[str] = field(default_factory=list)


def sort_out(arguments: list[str], out: Path | None = None) -> Passed:
    """Files and targets may stand anywhere, even after an option that takes many values."""
    passed, option, taken, words = Passed(), "", 0, list(reversed(arguments))
    while words:
        word = words.pop()
        if not word.startswith("-") or option == "--":
            _place(passed, word, option, not taken, out)
            taken += 1
            continue
        name, joined, value = word.partition("=")
        if word.startswith("-C") and len(word) > 2:
            name, joined, value = "-C", "=", word[2:].removeprefix("=")
        if joined and _meaning(name)[0] in ("profile", "config", *_TAKE_OUTPUTS):
            word, words = name, [*words, value]
        option, taken = word, 0
        if _meaning(option)[0] == "config":  # we read its values, but -kC also has a -k
            passed.words += [word[:-1]] * (word[1] != "-" and len(word) > 2)
        elif word != "--":
            passed.words.append(word)
    return passed


def _place(passed: Passed, word: str, option: str, first: bool, out: Path | None) -> None:
    """`option` is the last before the word, and `first` tells if nothing lies between them."""
    is_yaml, target = word.lower().endswith((".yaml", ".yml")), _target(word, out)
    takes, many = _meaning(option)
    if takes == "config" and "=" in word and not Path(word).is_file():
        key, _, value = word.partition("=")
        passed.config[key.strip()] = parse_value(value, key.strip())
    elif first and takes == "profile":
        passed.profiles.append(profiles.chosen(word))
        passed.words.append(passed.profiles[-1])
    elif first and takes and (takes == "configfile" or not many):
        passed.words.append(word)
    elif is_yaml and ("=" not in word or Path(word).is_file()):
        passed.files.append(Path(word))
    elif target:
        (passed.words if takes in _TAKE_OUTPUTS else passed.targets).append(target)
    elif word in _RULES and first and not takes and _is_value(option, word):
        passed.words.append(word)
    elif word in _RULES and takes in ("", "config"):
        passed.targets.append(word)
    elif (first and takes == "config") or not (option.strip("-") or passed.files or passed.targets):
        if not Path(word).is_file():
            raise InputError(f"{word}: there is no such file; `mprasweep init` writes a config")
        passed.files.append(Path(word))
    else:
        (passed.words if option.strip("-") and takes != "config" else passed.targets).append(word)


def unknown_options(words: list[str]) -> list[str]:
    return [word for word in _parser().parse_known_args(words)[1] if word.startswith("-")]


def _target(word: str, out: Path | None) -> str | None:
    path = Path(os.path.normpath(Path(word).absolute()))
    for folder in filter(None, (Path(RESULTS), out)):
        if (root := Path(os.path.normpath(folder.absolute()))) in path.parents and "/" in word:
            return f"{RESULTS}/{path.relative_to(root)}"
    return None


@cache
def _meaning(option: str) -> tuple[str, bool]:
    """The setting that takes the next word as free text, if any, and whether it takes several.

    The parser is asked, so that joined and shortened options mean what they do to Snakemake.
    """
    for name, value in _parsed(option, *_PROBES).items():
        if name != "targets" and _PROBES[0] in str(value):
            return name, _PROBES[1] in str(value)
    return "", False


def _is_value(option: str, word: str) -> bool:
    """Whether an option that takes no free text takes this word, as `--cores` does `all`."""
    found = _parsed(option, word)
    return bool(found) and word not in (found["targets"] or ())


def _parsed(option: str, *words: str) -> dict[str, Any]:
    """Snakemake's settings; none if the option wants a number, or one of a few other words."""
    if not option.strip("-"):
        return {}
    quiet = io.StringIO()
    with contextlib.redirect_stderr(quiet), contextlib.redirect_stdout(quiet):
        try:
            return vars(_parser().parse_known_args([option, *words])[0])
        except (Exception, SystemExit):
            return {}


@cache
def _parser() -> Any:
    return command_line().get_argument_parser()
