"""A figure laid out in millimetres.

Panels get fixed margins rather than a layout engine, which would draw each figure three times.
"""

import itertools
import textwrap
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.transforms import Affine2D

from mprasweep.files.atomic import whole
from mprasweep.jobs.brief import Brief, credit
from mprasweep.jobs.script import arguments
from mprasweep.plots import style
from mprasweep.simulation.layout import Inputs

WIDTH = 180
DPI = 200
_FOOTER = 6


class Box(NamedTuple):
    """Millimetres from the top left corner."""

    x: float
    y: float
    width: float
    height: float

    def rows(self, *shares: float) -> list["Box"]:
        tops = [self.height * s / sum(shares) for s in itertools.accumulate(shares, initial=0)]
        return [self._replace(y=self.y + a, height=b - a) for a, b in itertools.pairwise(tops)]

    def columns(self, *shares: float) -> list["Box"]:
        turned = Box(self.y, self.x, self.height, self.width).rows(*shares)
        return [Box(box.y, box.x, box.height, box.width) for box in turned]

    def inset(self, left: float = 0, top: float = 0, right: float = 0, bottom: float = 0) -> "Box":
        width, height = self.width - left - right, self.height - top - bottom
        return Box(self.x + left, self.y + top, width, height)


class Page:
    """`body` is the box to draw in. `notes` are printed in a line below it."""

    def __init__(self, height: float, width: float = WIDTH) -> None:
        mpl.rcdefaults()
        mpl.rcParams.update(style.RC)
        self._size = width, height + _FOOTER
        self.figure = Figure(figsize=(width / 25.4, self._size[1] / 25.4), dpi=DPI)
        to_unit = Affine2D().scale(1 / width, -1 / self._size[1]).translate(0, 1)
        self.millimetres = to_unit + self.figure.transFigure
        self.body = Box(1, 1, width - 2, height - 1)
        self.notes: dict[str, None] = {}
        self._letters = iter("ABCDEFGHIJKLMNOP")

    def axes(self, box: Box) -> Axes:
        width, height = self._size
        bottom = 1 - (box.y + box.height) / height
        return self.figure.add_axes((box.x / width, bottom, box.width / width, box.height / height))

    def text(self, x: float, y: float, text: str, **options: Any) -> None:
        options = {"va": "center", "color": style.INK} | options
        self.figure.text(x, y, text, transform=self.millimetres, **options)

    def add(self, artist: Any) -> None:
        """A patch or a line whose coordinates are millimetres."""
        artist.set_transform(self.millimetres)
        self.figure.add_artist(artist)

    def panel(self, box: Box, title: str = "", letter: str = "", lettered: bool = True) -> Box:
        """Letters the next panel. Returns the box below its title."""
        if lettered:
            self.text(box.x, box.y + 2.2, letter or next(self._letters), size=10, weight="bold")
        self.text(box.x + (5.5 if lettered else 2), box.y + 2.2, title, size=7.5)
        return box.inset(top=5 if title else 1)

    def note(self, text: str) -> None:
        self.notes[text] = None

    def credit(self, inputs: list[Inputs]) -> None:
        self.note(style.shown(credit(inputs)))

    def save(self, *paths: Path) -> None:
        # At this size a character is about a millimetre wide.
        lines = textwrap.wrap(" ".join(filter(None, self.notes)), int(self._size[0]) - 8)
        size = 5.5 * min(1, 2 / max(len(lines), 1))
        self.text(1, self._size[1] - 3, "\n".join(lines), size=size, color=style.GREY)
        for path in paths:
            kind = path.suffix[1:]
            options: dict[str, Any] = {"metadata": {"CreationDate": None}}
            if kind == "png":
                options = {"pil_kwargs": {"compress_level": 3}}
            with whole(path) as scratch:
                self.figure.savefig(scratch, format=kind, **options)


@contextmanager
def figure(height: float, width: float = WIDTH) -> Iterator[tuple[Page, Brief]]:
    """The frame of a figure's script: reads the brief, then credits the matrices and saves."""
    with arguments() as (brief_path, *outputs):
        page, brief = Page(height, width), Brief(brief_path)
        yield page, brief
        page.credit(brief.inputs)
        page.save(*outputs)
