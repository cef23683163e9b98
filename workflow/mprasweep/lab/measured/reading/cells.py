"""A table's cells, a chunk of rows at a time, whatever they are read from."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple, TypeVar

import numpy as np

from mprasweep import dna
from mprasweep.arrays import Floats
from mprasweep.errors import InputError, suggest
from mprasweep.files.sheets import MISSING, column_name, is_number

CHUNK_ROWS = 10_000  # chosen: a few megabytes of text, and enough to repay NumPy's overhead
# Chosen: so many rows, spread over the first chunk, show what each column holds.
SAMPLE_ROWS = 100

Key = TypeVar("Key")


class Chunk(NamedTuple):
    """`rows` numbers them. `texts` gives one column, by its index, and `numbers` several."""

    rows: Sequence[int]
    texts: Callable[[int], list[str]]
    numbers: Callable[[Sequence[int]], list[Floats]]


@dataclass(frozen=True)
class Header:
    """The columns, as the user `titles` them and by the `names` that are compared.

    A file with no header is not `titled`, and its columns are `column1` and so on. `aliases` are
    other words by which an option may name a column.
    """

    titles: list[str]
    names: list[str]
    sample: Chunk
    titled: bool = True
    aliases: Mapping[str, int] = field(default_factory=dict)

    @classmethod
    def of(cls, titles: list[str], sample: Chunk, titled: bool = True) -> "Header":
        return cls(
            [title.strip() for title in titles], list(map(_normalised_name, titles)), sample, titled
        )

    def without(self, *indices: int | None) -> "Header":
        """With these columns taken, so that no search finds them again."""
        return replace(self, names=["" if i in indices else n for i, n in enumerate(self.names)])

    @property
    def free(self) -> list[int]:
        return [index for index, name in enumerate(self.names) if name]

    def first(
        self, choices: Iterable[str], fits: Callable[[int], bool] = lambda _: True
    ) -> int | None:
        """The column that has the earliest of these names, among those that it `fits`."""
        for choice in choices:
            found = [i for i, name in enumerate(self.names) if name == choice and fits(i)]
            if len(found) > 1:
                raise InputError(f"the column {choice} is given twice; keep one")
            if found:
                return found[0]
        return None

    def named(self, name: str) -> int:
        if self.titles.count(name) == 1:
            return self.titles.index(name)
        if (index := self.aliases.get(name, self.first([_normalised_name(name)]))) is None:
            raise InputError(f"there is no column '{name}'. {suggest(name, self.titles)}")
        return index

    def filled(self, index: int) -> list[str]:
        """Some of a column's cells, none of them blank."""
        return [cell for cell in self.sample.texts(index) if cell.lower() not in MISSING]

    def holds(self, index: int, test: Callable[[str], object]) -> bool:
        """Whether most of a column's cells pass."""
        cells = self.filled(index)
        return 2 * sum(map(bool, map(test, cells))) > len(cells)

    def holds_numbers(self, index: int) -> bool:
        return self.holds(index, is_number)

    def holds_bases(self, index: int, shortest: int) -> bool:
        return self.holds(index, lambda cell: dna.is_bases(cell, shortest))

    def holds_fractions(self, index: int) -> bool:
        """As normalised counts do. A stray fraction among counts is a mistake, and not that."""
        try:
            (values,) = self.sample.numbers([index])
        except InputError:
            return False  # if the column is used, reading it names the cell
        values = values[np.isfinite(values) & (values != 0)]
        return bool(2 * np.count_nonzero(values % 1) > values.size)

    def width(self, index: int) -> float:
        """The usual length of a column's cells."""
        return float(np.median([len(cell) for cell in self.filled(index)] or [0]))


class Cells(NamedTuple):
    """`error` words a problem in a numbered row, or with None in the header.

    `row_names` has what to call each row, where that is not its number.
    """

    header: Header
    chunks: Iterator[Chunk]
    error: Callable[[int | None, str], InputError]
    row_names: Sequence[object] | None = None


def sample_and_chunks(rows: int, chunk: Callable[[slice], Chunk]) -> tuple[Chunk, Iterator[Chunk]]:
    """Of a table that is in memory, where `chunk` gives any slice of its rows."""
    return (
        chunk(slice(None, None, 1 + rows // SAMPLE_ROWS)),
        (chunk(slice(start, start + CHUNK_ROWS)) for start in range(0, rows, CHUNK_ROWS)),
    )


def grouped(keys: list[Key]) -> dict[Key, list[int]]:
    """The places of each key."""
    if keys and keys.count(keys[0]) == len(keys):
        return {keys[0]: list(range(len(keys)))}
    members = defaultdict(list)
    for index, key in enumerate(keys):
        members[key].append(index)
    return members


def _normalised_name(title: str) -> str:
    return re.sub(r"^ct(?=[0-9]+$)", "ct_", column_name(title))
