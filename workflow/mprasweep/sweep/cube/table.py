"""A cube's metrics as a tidy table: a row for each dataset and region."""

import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from mprasweep.files.atomic import replacing
from mprasweep.files.sheets import as_text
from mprasweep.sweep.cube.reading import own_metrics, recipe
from mprasweep.sweep.grid.slabs import chunks

# Their rows, as text, take some tens of megabytes.
_DATASETS_AT_ONCE = 20_000


def write_table(cube: xr.Dataset, path: Path) -> None:
    """Regions that a case lacks get no row. Called sites add columns such as `detected_FACTOR`."""
    dims, columns = cube["noise"].dims, list(_columns(cube))
    with replacing(path) as scratch, scratch.open("w", newline="", encoding="utf-8") as file:
        file.write(",".join(_quoted(name) for name, _, _ in columns) + "\n")
        for box in chunks(cube["noise"].shape, _DATASETS_AT_ONCE):
            part = dict(zip(dims, box, strict=True))
            has_row = cube["signal"].variable.isel(part).notnull()
            cells = [
                _cells(values.isel(part, missing_dims="ignore"), spell, has_row)
                for _, values, spell in columns
            ]
            file.write("\n".join([*map(",".join, zip(*cells, strict=True)), ""]))


def _columns(cube: xr.Dataset) -> Iterator[tuple[str, xr.Variable, Callable[[Any], str]]]:
    """Each column's name, its values, and how to spell one."""
    axes = map(str, cube["noise"].dims[:-1])
    along = [name for axis in recipe(cube)[0].dimensions for name in axis.varied]
    for name in (*axes, *along, "replicate"):
        yield name, cube[name].variable, lambda label: _quoted(as_text(str(label)))
    yield "region", cube["region"].variable, _quoted
    for name in ("signal", "noise", "snr"):
        yield name, cube[name].variable, repr
    for key, each in cube.items():
        for factor in cube["factor"].values if "factor" in each.dims else ():
            yield f"{key}_{factor}", each.sel(factor=factor).variable, "{:.0f}".format
    if "false_calls" in cube:
        yield "false_calls", cube["false_calls"].variable, "{:.0f}".format
    for name in own_metrics(cube):
        yield name, cube[name].variable, repr


def _cells(values: xr.Variable, spell: Callable[[Any], str], has_row: xr.Variable) -> list[str]:
    """A column's text in each row. Spelling takes most of the time, so each value is spelt once."""
    codes, distinct = pd.factorize(values.to_numpy().ravel())
    texts = np.array([*map(spell, distinct.tolist()), ""], dtype=object)  # NaN's code is -1
    codes = codes.reshape([values.sizes.get(dim, 1) for dim in has_row.dims])
    return texts[np.broadcast_to(codes, has_row.shape)[has_row.to_numpy()]].tolist()


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"' if re.search('[,"\r\n]', text) else text
