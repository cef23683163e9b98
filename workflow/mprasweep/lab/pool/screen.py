"""Finding the restriction sites, or other sequences, that a pool must not hold."""

import re
from collections.abc import Iterable, Iterator

import numpy as np

from mprasweep import dna
from mprasweep.arrays import Bools, Ints
from mprasweep.errors import InputError, suggest

# As the shortest restriction sites are. Nearly every variant would gain a shorter one.
_SHORTEST = 4
# Vendors' improved versions, such as BsaI-HFv2, cut where the enzyme itself does.
_VERSION = re.compile(r"(-hf)?(-?v2)?$")


class Screen:
    """`words` are enzymes' names, or sequences in IUPAC letters. Both strands are searched."""

    def __init__(self, words: Iterable[str]) -> None:
        # For each site and strand: (width, 4) whether a base fits each of its positions.
        self._patterns: list[tuple[str, Bools]] = []
        for name, site in dict.fromkeys(pair for word in words for pair in _sites(word)):
            fits = _fits(site)
            strands = [fits] if np.array_equal(fits, fits[::-1, ::-1]) else [fits, fits[::-1, ::-1]]
            self._patterns += [(name, each) for each in strands]

    def places(self, oligo: Ints) -> Iterator[tuple[str, slice]]:
        """Each site in one sequence, by name."""
        for name, fits in self._patterns:
            for start in np.flatnonzero(_starts(oligo[None], fits)).tolist():
                yield name, slice(start, start + len(fits))

    def gained(self, oligos: Ints, wild_type: Ints) -> Bools:
        """(oligos,) which have a site where the wild type's oligo has none."""
        found = np.zeros(len(oligos), dtype=bool)
        for _, fits in self._patterns:
            found |= (_starts(oligos, fits) & ~_starts(wild_type[None], fits)).any(axis=1)
        return found


def _starts(oligos: Ints, fits: Bools) -> Bools:
    """(oligos, places) whether the site starts there."""
    places = max(oligos.shape[1] - len(fits) + 1, 0)
    bits, found = np.uint8(1) << oligos, np.ones((len(oligos), places), dtype=bool)
    for offset, allowed in enumerate((fits @ (1 << np.arange(4))).astype(np.uint8)):
        found &= (bits[:, offset : offset + places] & allowed) > 0
    return found


def _fits(site: str) -> Bools:
    from Bio.Data.IUPACData import ambiguous_dna_values

    return np.array([[base in ambiguous_dna_values[each] for base in dna.BASES] for each in site])


def _sites(word: str) -> list[tuple[str, str]]:
    from Bio.Restriction.Restriction_Dictionary import rest_dict

    names = {name.lower(): name for name in rest_dict}
    if name := names.get(_VERSION.sub("", word.lower())):
        return [(name, site) for site in str(rest_dict[name]["site"]).split("|")]
    if not re.fullmatch("[ACGTRYSWKMBDHVN]+", site := word.upper()):
        hint = suggest(word, rest_dict, or_list=False) or "Give the bases of its site instead."
        raise InputError(
            f"--avoid: '{word}' is no enzyme that Biopython knows, and not DNA. {hint}"
        )
    if len(site.replace("N", "")) < _SHORTEST:
        raise InputError(
            f"--avoid: nearly every variant holds {site}; give {_SHORTEST} bases or more"
        )
    return [(site, site)]
