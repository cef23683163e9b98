"""Letting the disk work while we do."""

import os
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import Any


@contextmanager
def in_background(function: Callable[..., object]) -> Iterator[Callable[..., None]]:
    """Gives `function` as one that returns at once, but first waits for its last call to end.

    So calls run in order, and an error comes out of the next call, or out of the block.
    """
    running: list[Future[object]] = []

    def wait() -> None:
        if running:
            running.pop().result()

    def start(*arguments: Any) -> None:
        wait()
        running.append(thread.submit(function, *arguments))

    with ThreadPoolExecutor(1) as thread:
        yield start
        wait()


def sync(path: Path) -> None:
    """Puts what a file has so far on the disk, so that less is left to wait for at its end."""
    with path.open("rb") as file:
        os.fsync(file)
