"""Simulate massively parallel reporter assays of bacterial promoters."""

import importlib
import sys
from typing import TYPE_CHECKING, Any

from mprasweep.errors import InputError, RunError
from mprasweep.home import SNAKEFILE
from mprasweep.moved import Forwarder

if TYPE_CHECKING:
    from mprasweep.api.checks import check_config
    from mprasweep.api.datasets import simulate, write_dataset
    from mprasweep.api.designs import run_design
    from mprasweep.api.expression import variant_expression
    from mprasweep.api.fits import fit
    from mprasweep.api.footprints import analyse_table, call_sites, footprint
    from mprasweep.api.plots import plot_footprint, plot_sweep
    from mprasweep.api.pools import draw_library, write_library
    from mprasweep.api.scenarios import p_bound, scenario
    from mprasweep.api.starter import write_starter
    from mprasweep.api.studies import run_study
    from mprasweep.api.sweeps import run_sweep, sensitivity
    from mprasweep.api.tables import read_table
    from mprasweep.api.workflows import run_workflow

__version__ = "0.4.0"
__all__ = [
    "SNAKEFILE",
    "InputError",
    "RunError",
    "analyse_table",
    "call_sites",
    "check_config",
    "draw_library",
    "fit",
    "footprint",
    "p_bound",
    "plot_footprint",
    "plot_sweep",
    "read_table",
    "run_design",
    "run_study",
    "run_sweep",
    "run_workflow",
    "scenario",
    "sensitivity",
    "simulate",
    "variant_expression",
    "write_dataset",
    "write_library",
    "write_starter",
]
# The module of `mprasweep.api` that has each function.
_MODULE_OF = {
    "analyse_table": "footprints",
    "call_sites": "footprints",
    "check_config": "checks",
    "draw_library": "pools",
    "fit": "fits",
    "footprint": "footprints",
    "p_bound": "scenarios",
    "plot_footprint": "plots",
    "plot_sweep": "plots",
    "read_table": "tables",
    "run_design": "designs",
    "run_study": "studies",
    "run_sweep": "sweeps",
    "run_workflow": "workflows",
    "scenario": "scenarios",
    "sensitivity": "sweeps",
    "simulate": "datasets",
    "variant_expression": "expression",
    "write_dataset": "datasets",
    "write_library": "pools",
    "write_starter": "starter",
}

# First, or a module of a package that has moved would be loaded a second time.
sys.meta_path.insert(0, Forwarder())


def __getattr__(name: str) -> Any:
    # Every job imports this package, and most need neither pandas nor Matplotlib. So the
    # imports above, which only type checkers run, are made one at a time on first use.
    if name in _MODULE_OF:
        return getattr(importlib.import_module(f"mprasweep.api.{_MODULE_OF[name]}"), name)
    raise AttributeError(f"module 'mprasweep' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
