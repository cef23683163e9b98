"""From what a `matrix` setting names to energies, with a warning if they may be something else."""

from pathlib import Path

import numpy as np

from mprasweep.arrays import Floats
from mprasweep.errors import InputError
from mprasweep.files.matrices import read_matrix
from mprasweep.files.motifs import Motif, counted, read_motif
from mprasweep.schema.sequences import Matrix
from mprasweep.simulation.binding.conversion import PSEUDOCOUNT, apparent_kind, as_energies

# Within this of a quarter, a background moves no energy by more than 0.1 kBT.
_EVEN = 0.012


def declared_kind(motif: Motif, path: Path | None) -> str | None:
    """What the file's format or its name says that its numbers are."""
    named = path is not None and {".pfm", ".pcm"} & {each.lower() for each in path.suffixes}
    kind, apparent = motif.kind or ("counts" if named else None), apparent_kind(motif.values)
    return apparent[0] if kind == "counts" and apparent and apparent[0] == "probabilities" else kind


def _uneven(background: Floats | None) -> bool:
    return background is not None and bool(np.abs(background - 0.25).max() > _EVEN)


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
    declared = declared_kind(motif, path) if motif.kind or settings.unit > 0 else None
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

    if settings.background:
        if motif.background is None:
            raise InputError(f"{path}: it states no background; remove `background`")
        return energies + np.log(4 * motif.background), ""
    if settings.background is None and _uneven(motif.background):
        return energies, (
            f"{settings.file} states an uneven background, which is not used; write `matrix:"
            f" {{file: {settings.file}, background: true}}` to take it out of the motif, or"
            " `background: false` to go on without"
        )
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
