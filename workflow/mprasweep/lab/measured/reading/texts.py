"""Millions of short texts, in little memory."""

import tempfile
import weakref
from array import array
from collections.abc import Sequence

import numpy as np

from mprasweep.arrays import Ints

# Chosen: so many texts are interned, to store each once. That takes about 60 MB.
_MAX_INTERNED = 500_000
# Chosen: more bytes go to a temporary file, as five million promoters would take 800 MB.
_MAX_BYTES_IN_MEMORY = 128_000_000


def hash_keys(texts: Sequence[str]) -> Ints:
    """64 bits that stand for each text, within this process.

    Among 20 million texts, two share a key about once in 100,000 runs.
    """
    return np.fromiter(map(hash, texts), np.int64, len(texts))


class StringPool:
    """All are added before any is asked for."""

    def __init__(self) -> None:
        self._letters = tempfile.SpooledTemporaryFile(_MAX_BYTES_IN_MEMORY)  # noqa: SIM115
        weakref.finalize(self, self._letters.close)
        self._ends = array("q", [0])
        self._numbers: dict[int, int] = {}

    def add(self, texts: Sequence[str]) -> Ints:
        """The numbers by which to ask for them again. One text may get several."""
        numbers, new, known, ends = [], [], self._numbers, self._ends
        for text in texts:
            key = hash(text)
            if (number := known.get(key)) is None:
                number = len(ends) - 1
                new.append(text.encode())
                ends.append(ends[-1] + len(new[-1]))
                if number < _MAX_INTERNED:
                    known[key] = number
            numbers.append(number)
        self._letters.write(b"".join(new))
        return np.array(numbers, np.int32)

    def at(self, numbers: Ints) -> list[str]:
        self._numbers.clear()
        seek, read, ends, found = self._letters.seek, self._letters.read, self._ends, {}
        for number in np.unique(numbers).tolist():
            seek(ends[number])
            found[number] = read(ends[number + 1] - ends[number]).decode()
        return list(map(found.__getitem__, numbers.tolist()))
