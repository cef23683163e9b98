"""What a job asks of a cluster. Each retry asks for twice as much."""

import math

from mprasweep.grid import cost

# A job runs inside two Snakemake processes: one for the allocation, and one for its step.
_SNAKEMAKE_MB = 250


def minutes(seconds: float, attempt: int, most: int | None = None) -> int:
    """With room for a node a few times slower than the estimate."""
    wanted = int(math.ceil(3 + 4 * (cost.START_SECONDS + seconds) / 60) * 2 ** (attempt - 1))
    return min(wanted, most or wanted)


def megabytes(own: float, attempt: int) -> int:
    return int(math.ceil(own + _SNAKEMAKE_MB) * 2 ** (attempt - 1))
