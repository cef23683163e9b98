"""Simulate massively parallel reporter assays of bacterial promoters."""

from typing import TYPE_CHECKING, Any

from mprasweep.errors import InputError

if TYPE_CHECKING:
    from mprasweep.api import call_sites, footprint, p_bound, scenario, simulate

__version__ = "0.1.0"
__all__ = ["InputError", "call_sites", "footprint", "p_bound", "scenario", "simulate"]


def __getattr__(name: str) -> Any:
    # Every job imports this package, and most need neither pandas nor xarray.
    if name in __all__:
        from mprasweep import api

        return getattr(api, name)
    raise AttributeError(f"module 'mprasweep' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
