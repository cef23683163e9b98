"""Plans: the files that tell jobs what to do, and by which results are known to be out of date.

A plan begins with a *stamp*, a digest of all that sets its job's results: the validated settings,
what users' files say, and the code. The rule `plan` writes it anew when that changes, and Snakemake
then rebuilds whatever lies downstream.
"""

import json
import shutil
import tempfile
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache, cached_property
from pathlib import Path
from typing import Any, NamedTuple

from mprasweep.files.atomic import replacing, write_text


class Displaced(NamedTuple):
    """A result to put out of the way first. It is copied if it `stays` for now, or else moved."""

    path: str
    kept_as: str
    stays: bool
    message: str


@dataclass(eq=False)
class Draft:
    """A plan that is yet to be written. `files` are those of users that it was made from.

    It is `overdue` if a result on disk is known not to be of this plan. As text, it is the path of
    a scratch file for `publish`; so only a plan that is to be written is ever serialised.
    """

    stamp: str
    content: Callable[[], Mapping[str, Any]]
    files: Sequence[Path] = ()
    overdue: bool = False
    displaced: Sequence[Displaced] = field(default_factory=list)

    def is_contradicted(self, plan: Path) -> bool:
        """By what is on disk. Snakemake's own records may have been deleted, or be switched off."""
        start = json.dumps({"stamp": self.stamp}).removesuffix("}").encode()
        with suppress(FileNotFoundError), plan.open("rb") as file:
            if file.read(len(start)) != start:
                return True
        return self.overdue or bool(self.displaced)

    @cached_property
    def _scratch(self) -> str:
        with tempfile.NamedTemporaryFile("w", dir=_scratch_folder().name, delete=False) as file:
            print(json.dumps(self.displaced), file=file)
            print(json.dumps({"stamp": self.stamp, **self.content()}), file=file)
        return file.name

    def __str__(self) -> str:
        return self._scratch


@cache
def _scratch_folder() -> tempfile.TemporaryDirectory[str]:
    return tempfile.TemporaryDirectory(prefix="mprasweep-plans-", ignore_cleanup_errors=True)


def publish(draft: Path, plan: Path) -> None:
    """The job of the rule `plan`."""
    displaced, text = draft.read_text().splitlines()
    for each in map(Displaced._make, json.loads(displaced)):
        if Path(each.path).exists():
            _keep(each)
    write_text(plan, text)


def _keep(result: Displaced) -> None:
    kept = Path(result.kept_as)
    if result.stays:
        with replacing(kept) as scratch:
            shutil.copyfile(result.path, scratch)
    else:
        kept.parent.mkdir(parents=True, exist_ok=True)
        shutil.move(result.path, kept)
    print(f"{result.message}; it is kept as {kept.absolute()}")
