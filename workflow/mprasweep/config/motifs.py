"""From a file of motifs to the catalogue that names sites."""

from pathlib import Path

import numpy as np

from mprasweep import limits
from mprasweep.analysis.naming.catalogue import Catalogue, Known, Naming
from mprasweep.arrays import Floats
from mprasweep.config import builtin
from mprasweep.config.matrices import declared_kind
from mprasweep.errors import InputError
from mprasweep.files.matrices import read_matrix
from mprasweep.files.motifs import Motif, read_motifs
from mprasweep.simulation.binding import sigma70
from mprasweep.simulation.binding.conversion import (
    PSEUDOCOUNT,
    apparent_kind,
    as_energies,
    whole_counts,
)

# Probabilities that do not say how many sites they rest on get MEME's default.
_SITES = 20
# RNAP reads up to three bases beside each box.
_BESIDE = 3


def naming_from(path: str | Path | None, alpha: float) -> Naming | None:
    return None if path is None else Naming(read_catalogue(Path(path)), alpha)


def read_catalogue(path: Path) -> Catalogue:
    """A motif with no name has the file's."""
    found = []
    for number, motif in enumerate(read_motifs(path) or [Motif(read_matrix(path), None)], 1):
        name = " ".join((motif.names[0] if motif.names else path.name.split(".")[0]).split())
        try:
            limits.MOTIF_WIDTH.check(len(motif.values))
            found.append(_known(name or str(number), _energies(motif, path), motif.background))
        except InputError as error:
            raise InputError(f"{path}, motif {name}: {error}") from None
    # A call that one of RNAP's boxes explains better than any factor gets no name.
    rnap = builtin.matrix("rnap")[0]
    boxes = (rnap[b.start - _BESIDE : b.stop + _BESIDE] for b in (sigma70.MINUS35, sigma70.MINUS10))
    return Catalogue(found, [_known("", box, None) for box in boxes])


def _energies(motif: Motif, path: Path) -> Floats:
    values = motif.values
    kind = declared_kind(motif, path) or (apparent_kind(values) or ("energies",))[0]
    if kind == "probabilities":
        as_energies(values, kind, PSEUDOCOUNT, None)  # for its checks
        counts = whole_counts(values, motif.sites)
        values, kind = values * (motif.sites or _SITES) if counts is None else counts, "counts"
    return as_energies(values, kind, PSEUDOCOUNT, None)


def _known(name: str, energies: Floats, background: Floats | None) -> Known:
    """A base that is common in the genome is common in its sites without binding any better."""
    logs = -energies - np.logaddexp.reduce(-energies, axis=1, keepdims=True)
    return Known(name, logs, -logs + (0 if background is None else np.log(4 * background)))
