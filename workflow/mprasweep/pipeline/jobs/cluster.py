"""What a job asks of a cluster: twice as much at each retry, but never what SLURM has refused."""

import math
from collections.abc import Callable
from typing import NamedTuple

from mprasweep.schema.config import Slurm
from mprasweep.sweep.grid import cost

# A job runs inside two Snakemake processes: one for the allocation, and one for its step.
_SNAKEMAKE_MB = 250
# Margins: for starting on a slow node, and for the error of an estimate, which is under 3-fold.
_START_MINUTES, _TIME_FACTOR = 3, 4


class Needs(NamedTuple):
    """A job's estimated run time and peak memory."""

    seconds: float
    megabytes: float


class Cluster:
    """Both functions are called late, as Snakemake picks its executor after reading the Snakefile.

    `time_limit` gives the minutes that a rule's partition allows, if those are known.
    """

    def __init__(
        self,
        settings: Slurm,
        in_use: Callable[[], bool] = lambda: False,
        time_limit: Callable[[str], int | None] = lambda rule: None,
    ) -> None:
        self._settings, self.in_use, self._time_limit = settings, in_use, time_limit
        # By rule and resource: the most to ask for; and for each request, the least that would do.
        self._ceilings: dict[tuple[str, str], int] = {}
        self._floors: dict[tuple[str, str, int], int] = {}

    @property
    def placement(self) -> dict[str, str]:
        """The account and the partition, as resources."""
        given = self._settings.model_dump(exclude_none=True)
        return {f"slurm_{key}": value for key, value in given.items()}

    def minutes(self, rule: str, needs: Needs, attempt: int) -> int:
        estimate = (cost.START_SECONDS + needs.seconds) / 60
        wanted = math.ceil(_START_MINUTES + _TIME_FACTOR * estimate) * 2 ** (attempt - 1)
        limit = self._time_limit(rule) if self.in_use() else None
        return self._request(rule, "runtime", min(wanted, limit or wanted), math.ceil(estimate))

    def megabytes(self, rule: str, needs: Needs, attempt: int) -> int:
        least = math.ceil(needs.megabytes + _SNAKEMAKE_MB)
        return self._request(rule, "mem_mb", least * 2 ** (attempt - 1), least)

    def lower(self, rule: str, resource: str, refused: int) -> bool:
        """Halves what the rule's jobs may ask for. False if the refused job cannot do with less,
        or if its request was not ours but the user's.
        """
        if refused <= self._floors.get((rule, resource, refused), refused):
            return False
        ceiling = self._ceilings.get((rule, resource), refused)
        self._ceilings[rule, resource] = min(ceiling, refused // 2)
        return True

    def _request(self, rule: str, resource: str, wanted: int, least: int) -> int:
        amount = min(wanted, max(least, self._ceilings.get((rule, resource), wanted)))
        key = rule, resource, amount
        self._floors[key] = min(least, self._floors.get(key, least))
        return amount
