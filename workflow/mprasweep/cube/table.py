"""A cube's metrics as a tidy table: a row for each dataset and region."""

import csv
import itertools
import math
from pathlib import Path
from typing import Any

import netCDF4

from mprasweep.files.atomic import whole
from mprasweep.files.sheets import as_text
from mprasweep.grid.slabs import boxes

_DATASETS_AT_ONCE = 20_000


def write_table(cube_path: Path, path: Path) -> None:
    """Regions that a case lacks get no row. Called sites add `detected_FACTOR` columns."""
    with (
        netCDF4.Dataset(cube_path) as cube,
        whole(path) as scratch,
        scratch.open("w", newline="", encoding="utf-8") as file,
    ):
        cube.set_auto_mask(False)
        dims, sites = cube["noise"].dimensions, "detected" in cube.variables
        labels, regions = [_labels(cube[dim]) for dim in dims], _labels(cube["region"])
        called = [*(f"detected_{f}" for f in cube["factor"][:]), "false_calls"] if sites else []
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow([*dims, "region", "signal", "noise", "snr", *called])
        for box in boxes(cube["noise"].shape, _DATASETS_AT_ONCE):
            cells = list(itertools.product(*(a[b] for a, b in zip(labels, box, strict=True))))
            names = ["signal", "snr", "noise", *(["detected", "false_calls"] if sites else [])]
            columns = [cube[name][box].reshape(len(cells), -1).tolist() for name in names]
            for cell, signals, ratios, (noise,), *calls in zip(cells, *columns, strict=True):
                counts = ["" if math.isnan(n) else int(n) for part in calls for n in part]
                shown = _shown(noise)
                writer.writerows(
                    (*cell, region, signal, shown, _shown(snr), *counts)
                    for region, signal, snr in zip(regions, signals, ratios, strict=True)
                    if not math.isnan(signal)
                )


def _shown(value: float) -> str:
    return "" if math.isnan(value) else repr(value)


def _labels(variable: Any) -> list[str]:
    values = variable[:].astype(bool) if "dtype" in variable.ncattrs() else variable[:]
    return [as_text(str(value)) for value in values.tolist()]
