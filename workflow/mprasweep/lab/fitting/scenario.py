"""A fit's parameters as an ordinary scenario, and the files that hold it."""

import math
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import yaml

from mprasweep import limits
from mprasweep.analysis.calling.regression import tested_positions
from mprasweep.files.atomic import write_text
from mprasweep.files.text import first_bytes
from mprasweep.lab.fitting.findings import POSITION
from mprasweep.lab.fitting.pilot import PilotData
from mprasweep.outputs import FITTED, MATRIX
from mprasweep.schema.assays import PRESETS
from mprasweep.simulation.model import Model

NAME = "fitted"
# Derived: the schema's upper bounds.
_READOUT_MAXIMA = {"barcode_noise": 10.0, "background": 1e6}
_MAX_BINS, _MAX_ERROR_RATE, _MAX_RNA_RATIO = 100, 0.05, 1e3
_MIN_DEPTH = 0.1  # chosen, as a table with one read for each variant would give 0
_DESIGN_SIZES = [100, 200, 500, 1000, 2000, 5000, 10000, 20000]  # chosen: a 1-2-5 series
_HEADER = """\
# Written by `mprasweep fit`. An ordinary config; its matrices lie beside it, so move the folder.
# `design.set` matches the sites to the pilot; remove it if you change the factors.
"""


def matrix_file(factor: str) -> str:
    return MATRIX.format(factor=factor)


def stale_matrix_warnings(folder: Path, factors: Iterable[str]) -> list[str]:
    """Warnings of an earlier fit's matrices in the folder. They stay, as a config may name them."""
    others = set(folder.glob(matrix_file("*"))) - {folder / matrix_file(name) for name in factors}
    return [
        f"{path} is from an earlier fit, and no part of this one"
        for path in sorted(others)
        if path.is_file() and first_bytes(path).startswith(POSITION.encode())
    ]


def fitted_settings(model: Model, pilot: PilotData, values: dict[Any, float]) -> dict[str, Any]:
    """`values` has the fitted numbers by dotted path. It names no file but the matrices."""
    settings, layout, present = model.settings, model.layout, model.architecture.present

    def all_present(state: str) -> bool:
        return all(name.removesuffix("_inactive") in present for name in state.split("+"))

    factors = {}
    for name in present:
        given = settings.factors[name]
        site = layout.sites[name]
        energy = values[f"factors.{name}.energy"]
        factors[name] = {
            "start": layout.ends(site.span)[0],
            "matrix": matrix_file(name),
            "energy": energy,
            "copies": given.copies,
            **({"strand": "reverse"} if site.reverse else {}),
            **given.model_dump(
                mode="json", include={"transcribes", "induction"}, exclude_none=True
            ),
        }
        if given.induction:  # keep the energy gap between the two forms
            factors[name]["induction"]["inactive_energy"] += energy - given.energy
    rules = {
        "exclusions": list(filter(all_present, settings.exclusions)),
        "silent": list(filter(all_present, settings.silent)),
        **{
            key: {path.partition(".")[2]: v for path, v in values.items() if path.startswith(key)}
            for key in ("interactions", "loops")
        },
        "regions": {
            name: list(ends) for name, ends in layout.region_ends.items() if settings.regions
        },
    }
    return {
        "promoter": {"sequence": model.wild_type, "tss": model.tss},
        "nonspecific_sites": settings.nonspecific_sites,
        "factors": factors,
        **{key: rule for key, rule in rules.items() if rule},
        **_experiment_settings(pilot, model.tss, values),
    }


def _experiment_settings(pilot: PilotData, tss: int, values: dict[Any, float]) -> dict[str, Any]:
    """The library and the assay that the pilot had."""
    measured, mutated = pilot.measured, pilot.mutations.by_position
    rates = np.asarray(mutated.mean(axis=0))
    tested = tested_positions(pilot.mutations.among(pilot.used), measured.readings)
    first, last = np.flatnonzero(tested)[[0, -1]].tolist()
    counts = mutated @ tested
    library: dict[str, Any] = {
        "size": len(measured.packed),
        # It is rounded up, or a fixed count would round down.
        "mutation_rate": min(1, math.ceil(1e4 * rates[first : last + 1].mean() - 1e-6) / 1e4),
        "count": "fixed" if np.ptp(counts) == 0 else "binomial",
        "barcodes": round(float(measured.rows.mean()), 2),
    }
    if last - first + 1 < rates.size:
        library["window"] = [first - tss, last - tss]
    readout = {
        key: min(values[f"readout.{key}"], maximum) for key, maximum in _READOUT_MAXIMA.items()
    }
    assay, depths = "sparse_reg_seq", measured.values.mean(axis=1)
    if measured.kind.ordinal:
        assay, library["barcodes"] = "sort_seq", 1
        # Reads are geometric: depth / (1 + depth) of the variants are seen, with 1 + depth each.
        depth = float(f"{max(depths.sum() - 1, _MIN_DEPTH):.3g}")
        readout |= {"sort_bins": min(_MAX_BINS, int(np.count_nonzero(depths))), "depth": depth}
        library["size"] = min(round(library["size"] * (1 + 1 / depth)), limits.LIBRARY_SIZE.most)
    else:
        # The fitted barcode noise already holds that of PCR's copies.
        error_rate = -math.log1p(-pilot.misread_fraction) / rates.size
        readout |= {
            "reads_per_molecule": 1,
            "error_rate": min(float(f"{error_rate:.2g}"), _MAX_ERROR_RATE),
            "depth": PRESETS[assay]["settings"]["readout"]["depth"],
        }
    if measured.kind.has_rna:
        ratio = min(float(f"{depths[1] / depths[0]:.3g}"), _MAX_RNA_RATIO)
        readout |= {"depth": float(depths[0]), "rna_ratio": ratio}
    readout["depth"] = float(f"{readout['depth']:.3g}")
    return {"assay": assay, "library": library, "readout": readout}


def write_scenario(
    settings: dict[str, Any],
    matrices: dict[str, pd.DataFrame],
    folder: Path,
    pilot_keys: dict[str, Any] | None = None,
) -> None:
    """`pilot_keys` has more keys for its design."""
    for name, table in matrices.items():
        write_text(folder / matrix_file(name), table.to_csv(lineterminator="\n"))
    design = {
        "sizes": _DESIGN_SIZES,
        "mutation_rates": [settings["library"]["mutation_rate"]],
        "depths": [settings["readout"]["depth"]],
    }
    config = {"scenarios": {NAME: settings}, "design": design | (pilot_keys or {})}
    text = yaml.safe_dump(
        config, sort_keys=False, default_flow_style=None, allow_unicode=True, width=200
    )
    write_text(folder / FITTED, _HEADER + text)
