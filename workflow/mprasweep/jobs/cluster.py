"""What a job asks of a cluster. Each retry asks for twice as much."""

import math
from collections.abc import Callable
from typing import Any

from mprasweep.grid import cost
from mprasweep.schema.config import Slurm

# A job runs inside two Snakemake processes: one for the allocation, and one for its step.
_SNAKEMAKE_MB = 250


class Cluster:
    """`in_use` is asked late, as Snakemake picks its executor after reading the Snakefile."""

    def __init__(self, settings: Slurm, in_use: Callable[[], bool] | None = None) -> None:
        self._settings, self._in_use = settings, in_use

    def __getstate__(self) -> dict[str, Any]:
        """For a snapshot, whose jobs submit no others."""
        return vars(self) | {"_in_use": None}

    @property
    def in_use(self) -> bool:
        return self._in_use is not None and self._in_use()

    @property
    def resources(self) -> dict[str, str]:
        """The account and the partition."""
        given = self._settings.model_dump(exclude_none=True)
        return {f"slurm_{key}": value for key, value in given.items()}


def minutes(seconds: float, attempt: int) -> int:
    """Three minutes to start on a slow node, and four times the estimate."""
    return int(math.ceil(3 + 4 * (cost.START_SECONDS + seconds) / 60) * 2 ** (attempt - 1))


def megabytes(own: float, attempt: int) -> int:
    return int(math.ceil(own + _SNAKEMAKE_MB) * 2 ** (attempt - 1))
