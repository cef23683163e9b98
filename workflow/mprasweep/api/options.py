"""The arguments that functions and commands share: each is declared, checked and explained here.

Messages name an option by its flag. A caller from Python gets them respelt with keywords.
"""

import dataclasses
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import ConfigDict, Field, TypeAdapter, ValidationError

from mprasweep.errors import InputError
from mprasweep.files.yaml_file import parse_value
from mprasweep.lab.measured.reading.options import ReadOptions
from mprasweep.schema.assays import Assay
from mprasweep.schema.fields import Count, Natural, NonNegative, Words, number
from mprasweep.schema.paths import Leaf, children
from mprasweep.schema.scenario import Analysis
from mprasweep.schema.validation import explain


class Option(NamedTuple):
    """`metavar` stands for its value in a command's help; a switch has none."""

    annotation: Any
    metavar: str
    help: str
    flag: str = ""


_Chance, _Pairs = Annotated[float, *number(gt=0, lt=1)], dict[str, Any]
_Text = Annotated[str, Field(coerce_numbers_to_str=True)]
READING = {
    each.name: Option(each.type, **each.metadata) for each in dataclasses.fields(ReadOptions)
}
ANALYSIS = {
    name: Option(leaf.annotation, "VALUE", leaf.description)
    for name, leaf in children(Analysis).items()
}
WORKFLOW = {
    "account": Option(_Text, "NAME", "The SLURM account to charge."),
    "partition": Option(_Text, "NAME", "The SLURM partition to use."),
    "verbose": Option(bool, "", "Show Snakemake's own output."),
    "no_fork": Option(bool, "", "Start a new Python for each local job, which is slower."),
    "snakemake": Option(list[_Text], "", "Snakemake's own options, such as `['--cores', '4']`."),
}
OPTIONS = READING | ANALYSIS | WORKFLOW
OPTIONS |= {
    "config": Option(
        Path, "FILE", "A config file, with scenarios, sweeps or a design of your own."
    ),
    "changes": Option(_Pairs, "PATH=VALUE", "Settings to change, by dotted path.", "--set"),
    "data": Option(str, "SOURCE", "The matrices: `builtin`, `published`, or a folder of those."),
    "seed": Option(Natural, "N", "The root of every random number; by default, the config's."),
    "replicate": Option(Natural, "N", "Which of that seed's datasets to draw, counted from 0."),
    "at": Option(_Pairs, "AXIS=VALUE", "The cell of a cube: a value of each of its axes."),
    "from_cube": Option(
        Path,
        "CUBE",
        "A cube to build again, with its table and plot, in place of a config. It needs no other"
        " file, and runs no code.",
        "--from",
    ),
    "out": Option(Path, "DIR", "The folder to write to."),
    "progress": Option(bool, "", "Show how far long work has come."),
    "wild_type": Option(
        str, "BASES|FASTA", "Its bases, a FASTA file, `lac` or `mar`; by default, the consensus."
    ),
    "tss": Option(
        Natural,
        "INDEX",
        "The start site's index, from 0: give 115 if the first base is -115. Without it, positions"
        " count from the first base.",
    ),
    "promoter": Option(_Text, "NAME", "The promoter to take, if the table has several."),
    "condition": Option(_Text, "NAME", "The condition to take, if the table has several."),
    "sum_barcodes": Option(
        bool,
        "",
        "Sum the rows that share a sequence. That is the default for a file, and for a DataFrame"
        " from `read_table`, simulated with barcodes, or cut to a `length`.",
    ),
    "alpha": Option(_Chance, "P", "The allowed chance of any false call, between 0 and 1."),
    "min_effect": Option(NonNegative, "LOG2", "The least size of effect to list, up or down."),
    "motifs": Option(
        Path,
        "FILE",
        "Known motifs to name sites by: a MEME, JASPAR, TRANSFAC, RegulonDB or HOMER file.",
    ),
    "motif_alpha": Option(_Chance, "P", "The allowed chance that a call gets a false name."),
    "estimator": Option(
        Literal["paper", "reads"],
        "paper|reads",
        "With `paper`, variants weigh alike. With `reads`, information is between mutation and the"
        " bin that a read fell in.",
    ),
    "reference": Option(
        _Text, "NAME", "The condition to set others against; by default the first."
    ),
    "fix": Option(Words, "PATH", "What to hold as it is, such as `factors.rnap.matrix`."),
    "assay": Option(Assay, "NAME", "`sparse_reg_seq`, `reg_seq`, `sort_seq` or `paper`."),
    "power": Option(_Chance, "P", "The wanted chance of finding every site."),
    "promoters": Option(Path, "FILE", "A FASTA or GenBank file of wild types, to make a pool of."),
    "flanks": Option(
        Words, "A,B", "The bases to put left and right of each variant, as the oligo reads."
    ),
    "avoid": Option(Words, "A,B", "Enzymes, or sequences, whose sites no variant may gain."),
    "max_length": Option(Count, "N", "The longest oligo that your vendor makes, flanks included."),
}
OF_A_NAME = {name: OPTIONS[name] for name in ("changes", "config", "data")}
POOL = {name: OPTIONS[name] for name in ("promoters", "tss", "flanks", "avoid", "max_length")}

# What follows a flag in a message is its value, unless it is one of these.
PROSE = "and", "or", "with", "to", "is", "takes", "leaves", "lies", "would", "picks", "both"
_FLAG = re.compile(rf"(?<![^\s(])(--[a-z-]+)(?: (?!(?:{'|'.join(PROSE)})\b)([\w,/~.-]*\w))?")


def flag_of(name: str) -> str:
    return OPTIONS[name].flag or f"--{name.replace('_', '-')}"


def with_keywords(message: str) -> str:
    """`--unsorted ct_0` becomes `unsorted="ct_0"`."""
    names = {flag_of(name): name for name in OPTIONS}

    def respelt(match: re.Match[str]) -> str:
        if (name := names.get(match[1])) is None:
            return match[0]
        if (value := match[2]) is None:
            return f"`{name}`"
        spelt = repr(value.split(",") if "," in value else value)
        return f"{name}={value if value.isdecimal() or value.isupper() else spelt}"

    return _FLAG.sub(respelt, message)


def from_words(name: str, value: Any) -> Any:
    """An option's value, from the words that a command was given for it."""
    if value is None or name not in OPTIONS:
        return value
    if (metavar := OPTIONS[name].metavar) == "A,B":
        return [column.strip() for word in value for column in word.split(",")]
    if "=" not in metavar:
        return value
    pairs = {}
    for word in value:
        key, sign, text = word.partition("=")
        if not sign or key in pairs:
            raise InputError(f"{flag_of(name)} {word}: write NAME=VALUE, and each name once")
        pairs[key] = parse_value(text, key) if name == "changes" else text
    return pairs


def checked(name: str, value: Any) -> Any:
    option = OPTIONS[name]
    adapter: TypeAdapter[Any] = TypeAdapter(
        option.annotation, config=ConfigDict(allow_inf_nan=False)
    )
    try:
        return adapter.validate_python(plain(value))
    except ValidationError as error:
        problem = explain(error, Leaf(option.annotation, ""), value, "").problem
        problem = re.sub("; put it in quotes| for <class.*", "", problem) + "." * (
            problem[-1] not in ".?"
        )
        raise InputError(f"{flag_of(name)}: {problem} {option.help}") from None


def plain(value: Any) -> Any:
    """As YAML would give it: arrays, ranges and tuples become lists, and paths become text."""
    if isinstance(value, Mapping):
        return {str(key): plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple | range | set | frozenset):
        return [plain(each) for each in value]
    if hasattr(value, "__array__"):
        return value.__array__().tolist()
    return str(value) if isinstance(value, Path) else value
