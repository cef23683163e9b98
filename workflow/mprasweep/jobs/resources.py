"""What a job asks of a cluster. Each retry asks for twice as much."""

import math

from mprasweep.grid import cost


def minutes(seconds: float, attempt: int) -> int:
    """With room for a node a few times slower than the estimate."""
    return int(math.ceil(3 + 4 * (cost.START_SECONDS + seconds) / 60) * 2 ** (attempt - 1))


def megabytes(own: float, attempt: int) -> int:
    return int(math.ceil(own) * 2 ** (attempt - 1))
