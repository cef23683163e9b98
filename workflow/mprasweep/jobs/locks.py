"""Clearing the locks that a killed run left, so that the next one needs no --unlock."""

import atexit
import contextlib
import fcntl
import os
import shutil
import socket
from pathlib import Path

_OUTPUTS = (
    *("results/", "shards/", "cubes/", "tables/", "plots/", "figures/", "diagrams/", "design/"),
    *("explorer.html", "claims.md"),
    *("work/", "study.nc", "sites.csv", "differences.csv", "quality.csv", "report.html"),
)


def clear_dead_locks(folder: Path) -> None:
    """Every live run shares a lock that the kernel frees when it dies. A network disk may keep that
    to one host, so each run also signs with its host's name, and another host's locks are left.
    So are all where a file system has no `flock`.
    """
    with contextlib.suppress(OSError):
        sign(folder)
        held = os.open(folder / "mprasweep.lock", os.O_CREAT | os.O_RDWR, 0o666)
        with contextlib.suppress(BlockingIOError):
            fcntl.flock(held, fcntl.LOCK_EX | fcntl.LOCK_NB)
            locks = list((folder / "locks").glob("*.output.lock"))
            files = (line for lock in locks for line in lock.read_text("utf-8").splitlines())
            if not (locks and other_hosts(folder)) and all(f.startswith(_OUTPUTS) for f in files):
                shutil.rmtree(folder / "locks", ignore_errors=True)
                for old in set((folder / "hosts").iterdir()) - {_signature(folder)}:
                    old.unlink(missing_ok=True)
        fcntl.flock(held, fcntl.LOCK_SH)


def sign(folder: Path) -> None:
    path = _signature(folder).absolute()
    path.parent.mkdir(parents=True, exist_ok=True)
    path.touch()
    atexit.register(path.unlink, missing_ok=True)


def other_hosts(folder: Path) -> list[str]:
    """Those on which a run began in this folder, and has not been seen to end."""
    hosts = {path.name.partition("@")[2] for path in folder.glob("hosts/*")}
    return sorted(hosts - {socket.gethostname()})


def _signature(folder: Path) -> Path:
    return folder / "hosts" / f"{os.getpid()}@{socket.gethostname()}"
