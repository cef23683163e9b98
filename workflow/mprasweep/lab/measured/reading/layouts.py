"""The ways in which a table can hold its measurement. `LAYOUTS` lists them."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from mprasweep import dna
from mprasweep.analysis.measurements import BINS, COUNTS, EXPRESSIONS, Kind
from mprasweep.errors import InputError
from mprasweep.files.sheets import column_name
from mprasweep.lab.measured.reading.cells import Header
from mprasweep.lab.measured.reading.names import BIN, COUNT, EXPRESSION, MOLECULE, NUMBERED
from mprasweep.lab.measured.reading.options import ReadOptions

_LOG = re.compile(r"(^|_)(log(2|10|e)?(fc|ratio|foldchange)?|ln|lfc|l2fc)(_|$)")
_STATISTIC = re.compile(r"(^|_)(p|q|pval|pvalue|padj|fdr|se|sd|std|err|var|ratio)(_|$)")
_NORMALISED = re.compile(r"(^|_)(norm|normali[sz]ed|scaled|[crt]pm|frac|fraction|freq)(_|$)")
_FILLER = re.compile(r"(?<![a-z])(counts?|cts?|reads?|umis?|raw|n|num)(?![a-z])")
_REPLICATE_TAG = re.compile(r"(?:(?:bio_?)?(?:r|rep|replicate)_?)?([0-9]{1,2}|[a-d])")
_BASES = {"2": 2.0, "10": 10.0, "e": math.e}


@dataclass(frozen=True)
class TableLayout:
    """Indices into a row.

    `values` has, for each replicate, DNA and RNA, Sort-Seq bins from the lowest, or expression.
    In the long form it has a row's count, if any, and `bin` says which bin that is in.
    """

    kind: Kind
    values: dict[str, list[int]]
    bin: int | None = None
    log_base: float | None = None
    # Further columns of DNA, which are added to the first.
    pooled: list[int] = field(default_factory=list)
    # What each column of expression is divided by.
    per: list[int] = field(default_factory=list)
    # Whether bins were taken from columns numbered 0 upward, with no option to say so.
    guessed: bool = False
    notes: list[str] = field(default_factory=list)

    @property
    def numeric(self) -> list[int]:
        return list(dict.fromkeys(index for each in self.values.values() for index in each))

    @property
    def roles(self) -> dict[str, list[int]]:
        """The columns, under what they are read as."""
        if self.bin is not None:
            return {"Sort-Seq bins": [self.bin], "reads": self.numeric}
        if self.kind is COUNTS:
            dna_, rna = (
                list(dict.fromkeys(own)) for own in zip(*self.values.values(), strict=True)
            )
            return {"DNA, summed" if self.pooled else "DNA": dna_ + self.pooled, "RNA": rna}
        if self.per:
            return {"normalised DNA": self.per, "normalised RNA": self.numeric}
        if self.log_base is not None:
            base = next(name for name, value in _BASES.items() if value == self.log_base)
            return {f"{'ln' if base == 'e' else f'log{base}'} of expression": self.numeric}
        return {
            "Sort-Seq bins from the lowest" if self.kind is BINS else "expression": self.numeric
        }


def given_expression(header: Header, options: ReadOptions) -> TableLayout | None:
    if not (name := options.expression or options.log_ratio):
        return None
    return _expression_layout(header, options, [header.named(name)])


def given_bins(header: Header, options: ReadOptions) -> TableLayout | None:
    if len(options.sort_bins) == 1:
        raise InputError("--sort-bins takes two or more columns, with commas between")
    return (
        TableLayout(BINS, {"": [*map(header.named, options.sort_bins)]})
        if options.sort_bins
        else None
    )


def given_molecules(header: Header, options: ReadOptions) -> TableLayout | None:
    if not (options.dna or options.rna):
        return None
    dna_, rna = (
        list(map(header.named, given)) or [*_molecule_columns(header, role).values()]
        for role, given in (("dna", options.dna), ("rna", options.rna))
    )
    if not (dna_ and rna):
        raise InputError("give both --dna and --rna")
    if both := set(dna_) & set(rna):
        raise InputError(f"{header.titles[both.pop()]} cannot be both DNA and RNA; name another")
    return _paired_layout(dna_, {header.names[i] if header.names[i] else str(i): i for i in rna})


def numbered_columns(header: Header, options: ReadOptions) -> TableLayout | None:
    """ct_0, ct_1 and so on, or bin1, bin2; perhaps once for each replicate."""
    unsorted = options.unsorted
    skipped = None if unsorted is None or header.first(BIN) is not None else header.named(unsorted)
    sets: dict[str, dict[int, int]] = defaultdict(dict)
    for index, name in enumerate(header.names):
        if (match := NUMBERED.fullmatch(name)) and not _is_derived(name):
            number, tag = int(match[2]), _tag(match[1], match[3])
            if number in sets[tag]:
                raise InputError(f"the column {name} is given twice; keep one")
            sets[tag][number] = index
    if not sets or max(map(len, sets.values())) < 2:
        return None
    _require_replicates(sets)
    title = {number: header.titles[i] for each in sets.values() for number, i in each.items()}
    numbers = sorted(title)
    left_out = {n for each in sets.values() for n, index in each.items() if index == skipped}
    used = [number for number in numbers if number not in left_out]
    if missing := sorted(set(range(min(numbers[0], 1), numbers[-1])) - set(numbers)):
        raise InputError(
            f"there is a {title[numbers[-1]]} but no ct_{missing[0]} or bin{missing[0]}; add it, or"
            f" give --sort-bins {','.join(title[n] for n in used)}"
        )
    if len(used) < 2:
        raise InputError("--unsorted leaves one bin; if these are DNA and RNA, leave it out")
    every = [header.names[index] for each in sets.values() for index in each.values()]
    is_sort_seq = numbers != [0, 1] or any(name.startswith("bin") for name in every)
    shared = next(iter(sets.values())).get(0) if not is_sort_seq else None  # one DNA for all
    values: dict[str, list[int]] = {}
    for tag, each in sets.items():
        own = each if shared is None else {0: shared} | each
        if lacking := [number for number in used if number not in own]:
            if not is_sort_seq:
                return None  # more replicates of DNA than of RNA, which `named_molecules` reads
            raise InputError(f"replicate {tag} lacks bin {lacking[0]}; name bins with --sort-bins")
        values[tag] = [own[number] for number in used]
    guessed = is_sort_seq and used[0] == 0 and skipped is None
    return TableLayout(BINS if is_sort_seq else COUNTS, values, guessed=guessed)


def named_molecules(header: Header, options: ReadOptions) -> TableLayout | None:
    """Columns of counts that are named for DNA and RNA."""
    dna_, rna = _molecule_columns(header, "dna"), _molecule_columns(header, "rna")
    if not (dna_ and rna):
        return None
    _require_replicates(rna)
    if len(dna_) not in (1, len(rna)):
        _require_replicates(dna_)
    return _paired_layout([dna_[tag] for tag in (rna if set(rna) == set(dna_) else dna_)], rna)


def row_for_each_bin(header: Header, options: ReadOptions) -> TableLayout | None:
    """The long form. With no count, each row is one read."""
    if (bin_ := header.first(BIN)) is None:
        return None
    count = header.first(COUNT)
    if count is None and header.first(EXPRESSION) is not None:
        return None
    return TableLayout(BINS, {"": [] if count is None else [count]}, bin_)


def named_expression(header: Header, options: ReadOptions) -> TableLayout | None:
    """A column of expression or its logarithm, or one for each replicate."""
    names = {i: n for i, n in enumerate(header.names) if not header.holds(i, str.isalpha)}
    plain = [i for i, name in names.items() if _untagged(name) in EXPRESSION]
    if (index := header.first(EXPRESSION, names.__contains__)) is not None:
        plain = [i for i in plain if _untagged(names[i]) == names[index]]
    logs = [
        i for i, n in names.items() if _LOG.search(n) and not _is_derived(n.replace("ratio", ""))
    ]
    indices = (logs or plain) if options.log_base else (plain or logs)
    return _expression_layout(header, options, indices) if indices else None


def normalised_molecules(header: Header, options: ReadOptions) -> TableLayout | None:
    """DNA and RNA that are no longer counts, so that only their ratio means anything."""
    dna_, rna = (_molecule_columns(header, role, normalised=True) for role in ("dna", "rna"))
    if not rna or (len(dna_) != 1 and set(dna_) != set(rna)):
        return None
    _require_replicates(rna)
    per = [dna_.get(tag, next(iter(dna_.values()))) for tag in rna]
    return TableLayout(EXPRESSIONS, {tag: [index] for tag, index in rna.items()}, per=per)


def untitled_molecules(header: Header, options: ReadOptions) -> TableLayout | None:
    """Barcode, DNA and RNA with no header, as MPRAsnakeflow merges them."""
    pair = header.free
    if header.titled or not options.barcode_map or len(pair) != 2:
        return None
    remedy = f"--dna {header.titles[pair[1]]} --rna {header.titles[pair[0]]}"
    note = f"with no header, DNA is taken to stand before RNA; if it does not, give {remedy}"
    return TableLayout(COUNTS, {"": pair}, notes=[note])


Finder = Callable[[Header, ReadOptions], TableLayout | None]
GIVEN: tuple[Finder, ...] = given_expression, given_bins, given_molecules
# The first that finds its columns reads the table. Raw counts say most, so they come first.
LAYOUTS: tuple[Finder, ...] = (
    numbered_columns,
    named_molecules,
    row_for_each_bin,
    named_expression,
    normalised_molecules,
    untitled_molecules,
)


def find_layout(header: Header, options: ReadOptions) -> TableLayout:
    chosen = options.dna or options.rna, options.sort_bins, options.expression, options.log_ratio
    if sum(map(bool, chosen)) > 1:
        raise InputError("give one of --dna with --rna, --sort-bins, --expression and --log-ratio")
    fractional = None
    for find in GIVEN if any(chosen) else LAYOUTS:
        if (layout := find(header, options)) is not None:
            # MPRAflow calls its normalised values dna_count and rna_count.
            if not (layout.kind.counted and any(map(header.holds_fractions, layout.numeric))):
                return layout
            fractional = fractional or layout
    if fractional:
        return fractional  # to be refused by its row
    found = ", ".join([header.titles[index] for index in header.free][:12]) or "no other"
    raise InputError(
        f"no column holds the measurement (found {found}); name its columns with --dna and --rna,"
        " --sort-bins (from the lowest, with commas between), --expression or --log-ratio"
        + ("; if it counts one sample, give the others' files too" if len(header.free) < 2 else "")
    )


def _expression_layout(header: Header, options: ReadOptions, indices: list[int]) -> TableLayout:
    names = [header.names[index] for index in indices]
    if len({_untagged(name) for name in names}) > 1:
        raise InputError(
            f"any of {', '.join(header.titles[i] for i in indices)} could be the measurement; name"
            " one with --expression or --log-ratio"
        )
    tags = names if len(names) > 1 else [""]
    values = {tag: [index] for tag, index in zip(tags, indices, strict=True)}
    if not (options.log_ratio or options.log_base or _LOG.search(names[0])):
        return TableLayout(EXPRESSIONS, values)
    stated = re.search(r"log_?(2|10)|l(2)fc|(?:^|_)(?:ln|log_?e)(?:_|$)", names[0])
    base = options.log_base or (stated and (stated[1] or stated[2] or "e"))
    assumed = (
        "the logarithm is taken to be of base 2; if it is not, give --log-base e or --log-base 10"
    )
    return TableLayout(
        EXPRESSIONS, values, log_base=_BASES[base or "2"], notes=[] if base else [assumed]
    )


def _molecule_columns(header: Header, role: str, normalised: bool = False) -> dict[str, int]:
    """The columns of DNA or of RNA, by their tags. Raw counts hide those that are not."""
    found = []
    for index, name in enumerate(header.names):
        match = MOLECULE.fullmatch(name) or re.fullmatch("()ct_([01])(?:_(.*))?", name)
        other = _STATISTIC.search(name) or _LOG.search(name) or name in EXPRESSION
        if not match or other or re.search("seq|barcode", name):
            continue
        is_rna = match[2] in ("rna", "mrna", "cdna", "1")
        if is_rna == (role == "rna") and not header.holds(index, dna.is_bases):
            parts = (_NORMALISED.sub("_", part or "") for part in (match[1], match[3]))
            found.append((_tag(*parts), index, bool(_NORMALISED.search(name))))
    if normalised:
        found = [each for each in found if each[2]]
    else:
        raw = [each for each in found if not each[2] and not header.holds_fractions(each[1])]
        found = raw or found
    tagged = {tag: index for tag, index, _ in found}
    if len(tagged) < len(found):
        raise InputError(f"two columns hold {role.upper()}; name yours with --{role}")
    return tagged


def _paired_layout(dna_: list[int], rna: dict[str, int]) -> TableLayout:
    """Each RNA with its own DNA if they are as many, and else all with the sum of the DNA."""
    own, pooled = (dna_, []) if len(dna_) == len(rna) else (dna_[:1] * len(rna), dna_[1:])
    pairs = zip(own, rna.items(), strict=True)
    return TableLayout(
        COUNTS, {tag: [first, second] for first, (tag, second) in pairs}, pooled=pooled
    )


def _is_derived(name: str) -> bool:
    return bool(_STATISTIC.search(name) or _NORMALISED.search(name))


def _require_replicates(tags: Iterable[str]) -> None:
    tags = list(tags)
    if len(tags) > 1 and not all(not tag or tag.startswith("rep") for tag in tags):
        raise InputError(
            f"it has counts for {', '.join(tag or 'no name' for tag in tags)}, which may be"
            " conditions or replicates; name one condition's columns with --dna and --rna (or"
            " --sort-bins), with commas between replicates"
        )


def _tag(*parts: str | None) -> str:
    """What is left of a column's name once its role is taken out: `rep2`, `lb`, or nothing."""
    rest = column_name(_FILLER.sub("", "_".join(filter(None, parts))))
    return f"rep{match[1]}" if (match := _REPLICATE_TAG.fullmatch(rest)) else rest


def _untagged(name: str) -> str:
    return name if name in EXPRESSION else re.sub(r"_(r|rep|replicate)?_?[0-9]{1,2}$", "", name)
