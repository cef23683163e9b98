"""Clearing the locks that a killed run of ours left, so that the next one needs no --unlock.

The first line of each lock that we write is a mark. One without it is another workflow's.
"""

import contextlib
import fcntl
import os
import socket
from collections.abc import Iterator
from pathlib import Path

_MARK = "#mprasweep"


def mark(kind: str) -> str:
    return f"{_MARK} {kind} {os.getpid()} {socket.gethostname()}"


def _ours(folder: Path) -> Iterator[tuple[Path, int, str]]:
    """Each lock, with the process and the host that took it."""
    for lock in folder.glob("locks/*.lock"):
        with contextlib.suppress(OSError, ValueError), lock.open(encoding="utf-8") as file:
            first, _, process, host = file.readline().split()
            if first == _MARK:
                yield lock, int(process), host


def release(folder: Path, any_process: bool = False) -> None:
    """Removes the locks of this process, or of any on this host."""
    for lock, taker, host in _ours(folder):
        if host == socket.gethostname() and (any_process or taker == os.getpid()):
            lock.unlink(missing_ok=True)


def clear_dead_locks(folder: Path) -> None:
    """Every live run shares a lock that the kernel frees when it dies. A network disk may keep that
    to one host, so another host's locks are left. So are all where a file system has no `flock`.
    """
    with contextlib.suppress(OSError):
        folder.mkdir(exist_ok=True)
        held = os.open(folder / "mprasweep.lock", os.O_CREAT | os.O_RDWR, 0o666)
        with contextlib.suppress(BlockingIOError):
            fcntl.flock(held, fcntl.LOCK_EX | fcntl.LOCK_NB)
            release(folder, any_process=True)
        fcntl.flock(held, fcntl.LOCK_SH)


def other_hosts(folder: Path) -> list[str]:
    return sorted({host for _, _, host in _ours(folder)} - {socket.gethostname()})
