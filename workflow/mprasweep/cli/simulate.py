"""`mprasweep simulate`."""

import gzip
import json
import math
import sys
from argparse import Namespace
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from mprasweep.config.load import Configuration
from mprasweep.cube.reading import open_cube, recipe
from mprasweep.errors import InputError, suggest
from mprasweep.files.atomic import whole
from mprasweep.files.yaml_file import parse_value
from mprasweep.grid.points import Dimension
from mprasweep.progress import progress
from mprasweep.simulation.export import reg_seq_rows
from mprasweep.simulation.model import Model


def simulate(options: Namespace) -> None:
    if options.replicate < 0:
        raise InputError("--replicate counts from 0")
    model, seed = _cell(options) if options.source.endswith(".nc") else _scenario(options)
    out = options.out or Path("-")
    if out.is_dir() or out.suffix in (".xlsx", ".xls"):
        raise InputError(f"--out {out}: name a file that ends in .csv, .tsv or .gz")
    mark = "\t" if ".tsv" in out.suffixes else ","
    with ExitStack() as stack:
        file: Any = sys.stdout
        if options.out:
            opener: Any = gzip.open if options.out.suffix == ".gz" else open
            file = stack.enter_context(opener(stack.enter_context(whole(options.out)), "wt"))
        advance = stack.enter_context(progress("variants", model.settings.library.size))
        file.write(f"seq{mark}ct_0{mark}ct_1\n")
        for rows in reg_seq_rows(model, seed, options.replicate):
            file.writelines(f"{seq}{mark}{dna}{mark}{rna}\n" for seq, dna, rna in rows)
            advance(len(rows))
    if options.out:
        print(f"Wrote {options.out}. Its start site is at index {model.tss}, and its wild type is")
        print(model.wild_type)


def _pairs(words: list[str], flag: str) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for word in words:
        name, sign, value = word.partition("=")
        if not sign or name in pairs:
            raise InputError(f"{flag} {word}: write NAME=VALUE, and each name once")
        pairs[name] = value
    return pairs


def _scenario(options: Namespace) -> tuple[Model, int]:
    if options.at:
        raise InputError("--at picks a cell of a cube; to change a scenario, use --set")
    given = {key: value for key in ("data", "seed") if (value := getattr(options, key)) is not None}
    configuration = Configuration([options.config] if options.config else [], given)
    changes = {path: parse_value(text, path) for path, text in _pairs(options.set, "--set").items()}
    if not options.config and options.source not in configuration.config.scenarios:
        hint = suggest(options.source, configuration.config.scenarios)
        raise InputError(
            f"no shipped scenario is '{options.source}'; for yours, add --config. {hint}"
        )
    return configuration.model(options.source, changes), configuration.config.seed


def _cell(options: Namespace) -> tuple[Model, int]:
    if options.set or options.config or options.data or options.seed is not None:
        raise InputError(
            "a cube fixes its own settings, data and seed; give only --at and --replicate"
        )
    with open_cube(options.source) as cube:
        (grid, inputs), given = recipe(cube), _pairs(options.at, "--at")
    axes = {axis.name: axis for axis in grid.dimensions}
    if (replicate := given.pop("replicate", "")).isdecimal():
        options.replicate = int(replicate)
    elif replicate:
        raise InputError(f"--at replicate={replicate}: give a whole number, from 0")
    for name in given.keys() - axes:
        raise InputError(f"{options.source}: there is no axis '{name}'. {suggest(name, axes)}")
    if options.replicate >= grid.replicates:
        raise InputError(f"{options.source}: its replicates are 0 to {grid.replicates - 1}")
    index = [_place(axis, given.get(name), options.source) for name, axis in axes.items()]
    return Model.build(grid.settings(index), inputs), json.loads(cube.attrs["config"])["seed"]


def _place(axis: Dimension, text: str | None, source: str) -> int:
    labels = [
        f"{v:g}" if axis.numeric else str(v).lower() if type(v) is bool else v
        for v in axis.coordinates
    ]
    if text is None and len(labels) == 1:
        return 0
    if (
        text is not None
        and axis.numeric
        and type(value := parse_value(text, axis.name)) in (int, float)
    ):
        nearest = min(axis.coordinates, key=lambda each: abs(each - value))
        # Plots show three digits, and those are enough where they fit one value only.
        rounded = [each for each in axis.coordinates if float(f"{each:.3g}") == value]
        if math.isclose(nearest, value, rel_tol=1e-5) or rounded == [nearest]:
            return axis.coordinates.index(nearest)
    if text in labels:
        return labels.index(text)
    problem = f"add --at {axis.name}=VALUE" if text is None else f"{axis.name} is never {text}"
    raise InputError(f"{source}: {problem}. {suggest('', labels)}")
