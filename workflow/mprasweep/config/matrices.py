"""From what a `matrix` setting names to energies, with a warning if they may be something else."""

from pathlib import Path

import numpy as np

from mprasweep.arrays import Floats
from mprasweep.binding.conversion import PSEUDOCOUNT, apparent_kind, as_energies
from mprasweep.errors import InputError
from mprasweep.files.matrices import read_matrix
from mprasweep.files.motifs import Motif, counted, read_motif
from mprasweep.schema.sequences import Matrix


def energies_of(settings: Matrix, path: Path | None) -> tuple[Floats, str]:
    """(positions, 4) and a warning, or "". `path` is None for a list of `sites`."""
    if path is None:
        motif = Motif(counted(list(settings.sites or ())), "counts")
    elif (found := read_motif(path, settings.motif)) is not None:
        motif = found
    elif settings.motif is not None:
        raise InputError(f"{path}: it is one plain matrix; remove `motif`")
    else:
        motif = Motif(read_matrix(path), None)
    apparent, certain = apparent_kind(motif.values) or (None, False)
    declared = (
        "probabilities" if motif.kind == "counts" and apparent == "probabilities" else motif.kind
    )
    kind = settings.kind or declared or "energies"
    try:
        if not (settings.kind or declared) and np.isinf(motif.values).any():
            raise InputError(
                "it has infinite values; add `kind: energies` if those are bases that never bind,"
                " or `kind: log_odds`"
            )
        for key, kinds in (("pseudocount", "counts probabilities"), ("log_base", "log_odds")):
            if getattr(settings, key) is not None and kind not in kinds:
                raise InputError(f"`{key}` has no meaning for {kind}; remove it, or add `kind`")
        pseudocount = PSEUDOCOUNT if settings.pseudocount is None else settings.pseudocount
        energies = as_energies(motif.values, kind, pseudocount, settings.log_base, motif.sites)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None

    # A negative unit is the older way to say that higher is better.
    doubted = apparent not in (None, kind) and not declared and settings.unit > 0
    if doubted and (certain or settings.kind is None):
        return energies, (
            f"{settings.file} looks like {apparent}, but is read as {kind}; write"
            f" `matrix: {{file: {settings.file}, kind: {apparent}}}`, or `kind: {kind}` if it is"
        )
    if kind == "log_odds" and apparent is None and np.mean(motif.values) > 0:
        return energies, f"{settings.file} looks like energies, but `kind` says log_odds; check it"
    return energies, ""
