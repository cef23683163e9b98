"""Variants that are named by their mutations: `T7G C10A`, or in HGVS `n.[7T>G;10C>A]`."""

import re
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from mprasweep import dna
from mprasweep.errors import quoted

INDEL = "an insertion or a deletion in its name"
# Chosen: a wrong offset fits about a quarter of the named bases.
_MIN_MATCH_FRACTION = 0.8

# Names are compared in capitals.
_REFERENCE = re.compile(r"(?<![^\s,;|\[])[\w.()-]+:(?=[CNGR]\.)")
_LABEL = re.compile(r"(?![A-Z][-+]?\d+[A-Z*][:_])[A-Z][A-Z0-9.-]*[:_]")
_CHANGE = re.compile(
    r"(?P<old>[ACGTU])(?P<at>[-+]?\d{1,9})>?(?P<new>[ACGTUN])(?![A-Z>])"
    r"|(?P<at2>[-+]?\d{1,9})[:_]?(?P<old2>[ACGTU]) ?-?> ?(?P<new2>[ACGTUN])(?![A-Z])"
    r"|(?P<first>-?\d{1,9})(?:_(?P<last>-?\d{1,9}))?DEL[ACGTU]*INS(?P<run>[ACGTUN]+)"
)
_UNCHANGED = re.compile(r"(?<![A-Z0-9])(WT|WILD[ _-]?TYPE|REF|REFERENCE)$|(-?\d+(_\d+)?[ACGTU]?)?=")
_BETWEEN = re.compile(r"(?:[CNGR]\.|[\s,;:+_|/&'\"\[\]()-])*")
_INDEL = re.compile(
    r"\d[ACGTU]*[:_]?(DEL|INS|DUP|INV)|(?<![A-Z])(DEL|INS)[:_]?[ACGTU]*-?\d"
    r"|[ACGTU]-?\d+[-Δ](?![A-Z0-9])|Δ|>-|(?<![A-Z])->|\d[ACGTU]{2,}>|>[ACGTU]{2}"
)


class Substitution(NamedTuple):
    """`old` is empty where the name does not give it."""

    position: int
    old: str
    new: str


def is_understood(cell: str) -> bool:
    try:
        changes_in(cell)
    except ValueError:
        return False
    return True


def is_mutation_name(cell: str) -> bool:
    """Whether it names a change, and so not the wild type."""
    return any(map(str.isdigit, cell)) and is_understood(cell) and changes_in(cell) != []


def changes_in(name: str) -> list[Substitution] | None:
    """Empty for the wild type, and None for an insertion or deletion. Raises ValueError."""
    text = _REFERENCE.sub("", name.strip().upper().replace("\N{MINUS SIGN}", "-"))
    found: list[Substitution] = []
    for match in _CHANGE.finditer(text):
        if not (run := match["run"]):
            old, new = match["old"] or match["old2"], match["new"] or match["new2"]
            found.append(
                Substitution(int(match["at"] or match["at2"]), dna.spelt(old), dna.spelt(new))
            )
        elif len(run) == int(match["last"] or match["first"]) - int(match["first"]) + 1:
            numbered = enumerate(dna.spelt(run), int(match["first"]))
            found += [Substitution(position, "", base) for position, base in numbered]
        else:
            return None
    rest = _UNCHANGED.sub("", _CHANGE.sub(" ", text))
    if _BETWEEN.fullmatch(rest):
        return found
    if _INDEL.search(rest):
        return None
    if label := _LABEL.match(text):  # as in lac_T7G
        try:
            if (found_after := changes_in(text[label.end() :])) != [] or _UNCHANGED.search(text):
                return found_after
        except ValueError:
            pass  # the whole name is quoted below
    raise ValueError(
        f"{quoted(name)} is not understood as mutations of bases; write it as T7G C10A, or as"
        " n.[7T>G;10C>A], and the wild type as WT"
    )


class Numbering(NamedTuple):
    """`first` is the number of the first base. Counts from a start site often skip 0."""

    first: int
    skips_zero: bool = False

    def place(self, position: int) -> int:
        if self.skips_zero and position >= 0:
            return position - self.first - 1 if position else -1
        return position - self.first

    def fits(self, change: Substitution, wild_type: str) -> bool:
        index = self.place(change.position)
        return 0 <= index < len(wild_type) and change.old in ("", wild_type[index])


def numberings(first: int) -> list[Numbering]:
    return [Numbering(first), Numbering(first, True)] if first < 0 else [Numbering(first)]


def mutated(wild_type: str, changes: list[Substitution], numbering: Numbering) -> str:
    """Raises ValueError."""
    bases, seen = list(wild_type), dict[int, str]()
    for position, _, new in changes:
        if seen.setdefault(position, new) != new:
            raise ValueError(f"it gives position {position} two bases; keep one")
        bases[numbering.place(position)] = new
    return "".join(bases)


def misfit(
    change: Substitution, among: Iterable[Substitution], wild_type: str, numbering: Numbering
) -> str:
    """Why a change does not fit, and the numbering that those it is `among` call for."""
    index = numbering.place(change.position)
    problem = (
        f"it has {change.old} at {change.position}, and the wild type {wild_type[index]}"
        if 0 <= index < len(wild_type)
        else f"position {change.position} lies off the wild type's {len(wild_type)} bases"
    )
    problem += f", if its first base is number {numbering.first}"
    named = sorted({(each.position, each.old) for each in among if each.old})
    first, fraction = _best_first_position(named, wild_type)
    if fraction >= _MIN_MATCH_FRACTION and first != numbering.first:
        which = "All" if fraction == 1 else "Most"
        return f"{problem}. {which} names fit with an offset: give --first-position {first}"
    if (
        fraction < _MIN_MATCH_FRACTION
        and _best_first_position(named, dna.reverse_complement(wild_type))[1] >= _MIN_MATCH_FRACTION
    ):
        return f"{problem}. The names fit the other strand; give that as --wild-type"
    if fraction >= _MIN_MATCH_FRACTION:
        return f"{problem}. The other names fit, so correct this one, or --wild-type"
    return f"{problem}. No offset makes the names fit; check --wild-type"


def _best_first_position(named: list[tuple[int, str]], wild_type: str) -> tuple[int, float]:
    """The number of the first base that most of the named bases agree with, and that fraction."""
    places = {base: np.flatnonzero(dna.encode(wild_type) == i) for i, base in enumerate(dna.BASES)}
    best = (0, 0, 0)
    for skipped in (0, 1) if named else ():
        votes = np.concatenate([at - skipped * (at > 0) - places[base] for at, base in named])
        firsts, counts = np.unique(votes[votes < 0] if skipped else votes, return_counts=True)
        # Among equals, the nearest to the usual count.
        best = max([best, *zip(counts.tolist(), -np.abs(firsts - 1), firsts.tolist(), strict=True)])
    return best[2], best[0] / max(len(named), 1)
