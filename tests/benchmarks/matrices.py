"""How far the built-in matrices move the paper's curves.

    python tests/benchmarks/matrices.py BUILTIN/results PUBLISHED/results

The two folders are whole runs of the paper, with the same seed and so on the same libraries.
Points at noise level are left out, as a relative change in them says nothing.
"""

import sys
from pathlib import Path

import numpy as np
import xarray as xr
from measuring import table

from mprasweep.paper.claims.measures import CLEAR

SHOWN = [
    "mutation_rate",
    "library_size",
    "repressor_energy",
    "repressor_copies",
    "double_repression",
    "titration",
    "inducible_repression",
    "extrinsic_noise",
    "scanning",
    "overlap",
    "drive",
    "double_activation",
]


def changes(builtin, published):
    ours, theirs = (
        xr.load_dataset(path)[["signal", "noise"]].mean("replicate")
        for path in (builtin, published)
    )
    clear = theirs["signal"] > CLEAR * theirs["noise"]
    return abs(ours["signal"] / theirs["signal"] - 1).to_numpy()[clear.to_numpy()]


if __name__ == "__main__":
    builtin, published = (Path(folder, "cubes") for folder in sys.argv[1:])
    found = {path.stem: changes(path, published / path.name) for path in builtin.glob("*.nc")}
    rows = {f"`{name}`": found[name] for name in SHOWN} | {
        "All sweeps": np.concatenate(list(found.values()))
    }
    table(
        ["Sweep", "Median change in signal", "90th percentile", "Largest"],
        (
            [name, *(f"{q:.0%}" for q in np.quantile(each, [0.5, 0.9, 1]))]
            for name, each in rows.items()
        ),
    )
