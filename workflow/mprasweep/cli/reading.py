"""The options that every command which reads measured tables has."""

import argparse
import dataclasses
from pathlib import Path
from typing import Any

from mprasweep.errors import InputError
from mprasweep.measured.reading.options import Reading


def add_reading(parser: argparse.ArgumentParser, lists_sites: bool = True) -> None:
    add = parser.add_argument
    add("--out", "-o", type=Path, required=True, metavar="DIR", help="the folder to write to")
    add("--wild-type", metavar="BASES|FASTA", help="or lac or mar (default: the consensus)")
    add("--tss", type=int, help="index of the start site, from 0 (default: count from base 0)")
    add("--alpha", type=float, default=0.01, help="chance of any false site call (default: 0.01)")
    if lists_sites:
        add(
            "--min-effect", type=float, default=0.0, metavar="LOG2", help="the least effect to list"
        )
    add = parser.add_argument_group(
        "reading tables; usual column names need no option"
    ).add_argument
    for field in dataclasses.fields(Reading):
        flag, more = f"--{field.name.replace('_', '-')}", dict[str, Any](field.metadata)
        if field.default is False:
            more = {"action": "store_true", "help": more["help"]}
        elif field.default == ():
            more |= {
                "type": lambda text: [name.strip() for name in text.split(",")],
                "action": "extend",
            }
        elif field.name == "length":
            more["type"] = int
        add(flag, **more)


def reading_of(options: argparse.Namespace) -> Reading:
    """After checking all the options that `add_reading` gave."""
    if options.length is not None and options.length < 1:
        raise InputError("--length must be 1 or more")
    if not 0 < options.alpha < 1:
        raise InputError("--alpha must lie between 0 and 1")
    if not 0 <= getattr(options, "min_effect", 0) < float("inf"):
        raise InputError("--min-effect is a size, whatever the direction; give 0 or more")
    if (options.tss or 0) < 0:
        raise InputError(
            "--tss is the start site's index, from 0: give 115 if the first base is -115"
        )
    if options.out.is_file():
        raise InputError(f"--out {options.out} is a file; name a folder")
    given = {field.name: getattr(options, field.name) for field in dataclasses.fields(Reading)}
    if options.library:
        given["library"] = str(Path(options.library).absolute())
    return Reading.of(given)
