"""A run's config, as it was read, for the Snakemake process in each of its cluster jobs."""

import atexit
import os
import pickle
from pathlib import Path

from mprasweep.files.atomic import whole
from mprasweep.jobs.project import Project

_VARIABLE = "MPRASWEEP_SNAPSHOT"


def take(project: Project, folder: Path) -> None:
    """Jobs inherit the environment. The file holds the plans too, so no job plans again."""
    path = folder.absolute() / f"mprasweep-{os.urandom(8).hex()}.pickle"
    with whole(path) as scratch:
        scratch.write_bytes(pickle.dumps(project))
    os.environ[_VARIABLE] = str(path)
    atexit.register(path.unlink, missing_ok=True)


def restore() -> Project | None:
    if (path := os.environ.get(_VARIABLE)) and Path(path).is_file():
        project: Project = pickle.loads(Path(path).read_bytes())
        return project
    return None
