"""What every script of the workflow starts with."""

import errno
import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from mprasweep.errors import InputError

# New objects between collections. At Python's 700, a figure's artists are searched over and over.
_COLLECT_EVERY = 100_000


def collect_seldom() -> None:
    """Only for a job that draws one picture. Any other's garbage may hold whole libraries."""
    gc.set_threshold(_COLLECT_EVERY)


@contextmanager
def arguments() -> Iterator[list[Path]]:
    """The script's arguments. An error that the user can mend ends it with no traceback."""
    try:
        yield [Path(argument) for argument in sys.argv[1:]]
    except InputError as error:
        sys.exit(f"error: {error}")
    except RuntimeError as error:
        if not str(error).startswith("NetCDF:"):
            raise
        sys.exit(
            f"error: {error}. A cube is damaged, or the disk is full; delete the cube or make room,"
            f" and run again. The job had: {' '.join(sys.argv[1:])}"
        )
    except OSError as error:
        if error.errno not in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            raise
        sys.exit(f"error: {error.strerror}. Make room and run again; finished work is kept.")
    # Python's last collection, of all that was imported, would take a fifth of a short job.
    gc.freeze()
