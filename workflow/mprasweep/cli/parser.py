"""The command line. A command's flags are the options of its function, which checks them."""

import argparse
import inspect
from typing import Any

import mprasweep
from mprasweep.api.calls import OPTIONS_OF
from mprasweep.api.options import ANALYSIS, OPTIONS, READING, flag_of, from_words
from mprasweep.cli.commands import COMMANDS, Command, Given
from mprasweep.errors import sentence

_PASSES_ON = (
    "A config file, and files to build, may stand anywhere. Any other option goes to Snakemake:"
    " --cores 4, --dry-run, --profile slurm, --report."
)
_GROUPS = {"reading tables; usual column names need no option": READING, "analysis": ANALYSIS}
_MANY = {"nargs": "+", "action": "extend"}
_FORMS: dict[str, dict[str, Any]] = {
    **dict.fromkeys(["PATH=VALUE", "AXIS=VALUE", "PATH"], _MANY),
    "A,B": {"action": "append"},
}


def parse(words: list[str]) -> tuple[Command, Given]:
    """The command, and the arguments for its function."""
    parser = argparse.ArgumentParser(
        prog="mprasweep",
        description="Simulate massively parallel reporter assays of bacterial promoters.",
        epilog="To begin: mprasweep init && mprasweep run my.yaml",
    )
    parser.add_argument("--version", action="version", version=f"mprasweep {mprasweep.__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, command in COMMANDS.items():
        own = commands.add_parser(
            name, help=command.purpose, description=sentence(command.purpose), allow_abbrev=False
        )
        if words[:1] == [name]:  # no command waits for another's imports
            return command, _arguments(command, own, words[1:])
    parser.parse_args(words)
    raise SystemExit("error: the command comes first")


def _arguments(command: Command, parser: argparse.ArgumentParser, words: list[str]) -> Given:
    function = getattr(mprasweep, command.function)
    names = OPTIONS_OF[command.function]
    # Snakemake has a --config too, and the runner tells its keys from our file.
    passes_on = "snakemake" in names
    _add_arguments(parser, command, function, {"snakemake", *["config"] * passes_on})
    end = words.index("--") if passes_on and "--" in words else len(words)
    parser.epilog = _PASSES_ON if passes_on else None
    options, others = parser.parse_known_args(words[:end])
    given = vars(options)
    if passes_on:
        listed = given.get("changes") or []  # after its pairs, --set takes in any file or target
        loose = [word for word in listed[1:] if "=" not in word]
        given["snakemake"] = [*loose, *others, *words[end:]]
        given |= {"changes": [word for word in listed if word not in loose]} if listed else {}
    elif others:
        hint = "; change a setting as in --set library.size=500" * ("changes" in names)
        parser.error(f"unrecognized arguments: {' '.join(others)}{hint}")
    if file := given.pop("file", None):
        given["config"] = file
    return {name: from_words(name, value) for name, value in given.items()}


def _add_arguments(
    parser: argparse.ArgumentParser, command: Command, function: Any, left_out: set[str]
) -> None:
    for name, keywords in command.arguments.items():
        parser.add_argument(name, *["-o"] * (name == "--out"), **keywords)
    groups: dict[str, Any] = {}
    for title, members in _GROUPS.items():
        groups |= dict.fromkeys(members, parser.add_argument_group(title))
    for name, text in OPTIONS_OF[command.function].items():
        flag = flag_of(name)
        if name in {*left_out, "progress"} or flag in command.arguments:
            continue
        if default := getattr(inspect.signature(function).parameters.get(name), "default", None):
            text += f" Default: {default}."
        form: dict[str, Any] = {"action": "store_true", "default": None}
        if metavar := OPTIONS[name].metavar:
            form = {"metavar": metavar} | _FORMS.get(metavar, {})
        flags = flag, *["-o"] * (name == "out")
        groups.get(name, parser).add_argument(*flags, dest=name, help=text.replace("`", ""), **form)
