"""Where the workflow's own files are."""

from importlib.util import find_spec
from pathlib import Path

PACKAGE = Path(__file__).resolve().parent

# The folder of the Snakefile: inside the package when installed, above it in a checkout.
HOME = PACKAGE / "_workflow" if (PACKAGE / "_workflow").is_dir() else PACKAGE.parents[1]
SNAKEFILE = HOME / "Snakefile"

# For `python`: run a script so that it imports this very package.
ALONE = "-P", str(PACKAGE / "pipeline" / "runner" / "alone.py")

# At 0, each local job starts a Python of its own.
FORK = "MPRASWEEP_FORK"


def file_of(package: str, path: str) -> Path:
    """A file that another package carries. It is not imported, which can take a second."""
    spec = find_spec(package)
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError(f"{package} is not installed, and we need its {path}")
    return Path(spec.origin).parent / path
