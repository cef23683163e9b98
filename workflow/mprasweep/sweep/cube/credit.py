"""Which energy matrices made a result."""

import json

import xarray as xr

from mprasweep.simulation.model import Model

_NAMES = {"rnap": "RNAP", "laci": "LacI", "laci_unrounded": "unrounded LacI", "crp": "CRP"}
_KINDS = {
    "builtin": "built-in stand-in",
    "published": "published",
    "logomaker": "published",
    "sites": "counted",
}


def credit(*sources: xr.Dataset | Model) -> str:
    """A sentence on the matrices behind some cubes or scenarios; empty if there are none."""
    used: dict[str, dict[str, None]] = {}
    for source in sources:
        if isinstance(source, Model):
            matrices = source.matrices
        else:
            matrices = json.loads(source.attrs.get("matrices", "{}"))
        for key, matrix in matrices.items():
            kind, _, detail = matrix["source"].partition(": ")
            used.setdefault(_KINDS.get(kind, "from file"), {})[_NAMES.get(key, detail)] = None
    parts = [f"{', '.join(names)} ({kind})" for kind, names in used.items()]
    return f"Energy matrices: {'; '.join(parts)}." if parts else ""
