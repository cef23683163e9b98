"""A figure laid out in millimetres.

Panels get fixed margins rather than a layout engine, which would draw each figure three times.
"""

import io
import itertools
import textwrap
from collections.abc import Iterable
from contextlib import ExitStack
from functools import cache
from pathlib import Path
from string import ascii_uppercase
from typing import Any, NamedTuple, Self

import matplotlib.style
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from matplotlib.transforms import Affine2D, Bbox

from mprasweep.files.atomic import replacing
from mprasweep.plots import fonts, style
from mprasweep.plots.canvas import Canvas
from mprasweep.simulation.model import Model
from mprasweep.sweep.cube.credit import credit

WIDTH = 180  # millimetres: about the two columns of a journal's page
DPI = 200
_INCH = 25.4  # millimetres
_HEADING = 4.5  # millimetres, for each line of the heading of one of several pages
_FOOTER = 6  # millimetres, for two lines of notes


class Box(NamedTuple):
    """A rectangle, in millimetres from the top left corner.

    `rows(*shares)`, `columns(*shares)` and `grid(down, across)` cut it up, and
    `inset(left, top, right, bottom)` shrinks it.
    """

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

    def grid(self, down: int, across: int) -> list["Box"]:
        """Equal cells, row by row."""
        return [cell for row in self.rows(*[1] * down) for cell in row.columns(*[1] * across)]

    def inset(self, left: float = 0, top: float = 0, right: float = 0, bottom: float = 0) -> "Box":
        width, height = self.width - left - right, self.height - top - bottom
        return Box(self.x + left, self.y + top, width, height)


def size_of(ax: Axes) -> tuple[float, float]:
    """The width and the height of a plot on a page, in millimetres."""
    return ax.bbox.width / DPI * _INCH, ax.bbox.height / DPI * _INCH


class NotebookFigure(Figure):
    """A figure that a notebook shows even if pyplot was never imported."""

    def _repr_png_(self) -> bytes:
        self.savefig(picture := io.BytesIO(), format="png", dpi=130)
        return picture.getvalue()


class Page:
    """A figure, sized in millimetres. Draw inside `with Page(...) as page`; return `page.figure`.

    `body` is the box to draw in. `panel(box, title)` letters a part of it, `text(x, y, words)`
    writes on it, and `note(words)` below it. The matrices of the cubes or scenarios in `sources`
    are named there too.
    """

    def __init__(self, height: float, *sources: xr.Dataset | Model, width: float = WIDTH) -> None:
        self._size, self.sources = (width, height + _FOOTER), list(sources)
        self._style = matplotlib.style.context(["default", style.RC])
        inches = width / _INCH, self._size[1] / _INCH
        self.figure = NotebookFigure(inches, DPI, facecolor="white")
        self.figure.set_layout_engine("none")
        Canvas(self.figure)
        to_unit = Affine2D().scale(1 / width, -1 / self._size[1]).translate(0, 1)
        self.millimetres = to_unit + self.figure.transFigure
        self.body = Box(1, 1, width - 2, height - 1)
        self.notes: dict[str, None] = {}
        self._letters = (
            "".join(each)
            for size in (1, 2)
            for each in itertools.product(ascii_uppercase, repeat=size)
        )

    def __enter__(self) -> Self:
        self._style.__enter__()
        return self

    def __exit__(self, *_: object) -> None:
        try:
            self._footer()
            for ax in self.figure.axes:
                # Ticks are made when first needed, in the style that holds then.
                ax.xaxis.get_major_ticks(1), ax.yaxis.get_major_ticks(1)
        finally:
            self._style.__exit__(None, None, None)

    def axes(self, box: Box) -> Axes:
        width, height = self._size
        bottom = 1 - (box.y + box.height) / height
        return self.figure.add_axes((box.x / width, bottom, box.width / width, box.height / height))

    def text(self, x: float, y: float, text: str, **options: Any) -> None:
        options = {"va": "center", "color": style.INK} | options
        self.figure.text(x, y, text, transform=self.millimetres, **options)

    def title(self, text: str) -> None:
        self.text(2, 4, text, size=9, weight="bold")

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

    def note_any_cut(self, drawn: int, there: int, things: str, which: str = "the first ") -> None:
        if drawn < there:
            self.note(f"Only {which}{drawn} of {there:,} {things} are drawn.")

    def _footer(self) -> None:
        # At this size a character is about a millimetre wide.
        width, lines = int(self._size[0]) - 4, [""]
        for note in filter(None, [*self.notes, style.shown(credit(*self.sources))]):
            if len(joined := f"{lines[-1]} {note}".strip()) <= width or not lines[-1]:
                lines[-1:] = textwrap.wrap(joined, width)
            else:
                lines += textwrap.wrap(note, width)
        size = 5.5 * min(1, 2 / max(len(lines), 1))
        self.text(1, self._size[1] - 3, "\n".join(lines), size=size)


def save(figure: Figure, *paths: Path) -> None:
    """As PDF or PNG. Text in a PDF stays text, and the same figure gives the same bytes."""
    save_pages([("", figure)], *paths)


def save_pages(pages: Iterable[tuple[str, Figure]], *paths: Path) -> None:
    """Each page has any heading above it. A PDF has all the pages, and a PNG the first."""
    with ExitStack() as stack, fonts.embedding():
        books: list[Any] = []
        pictures = []
        for path in paths:
            scratch = stack.enter_context(replacing(path))
            if path.suffix == ".pdf":
                books.append(PdfPages(scratch, metadata={"CreationDate": None}))
            else:
                pictures.append(scratch)
        for heading, figure in pages:
            frame: dict[str, Any] = _with_heading(figure, heading) if heading else {}
            for book in books:
                book.savefig(figure, **frame)
            while pictures:
                # Compressing harder takes longer, and gives the same picture.
                options: dict[str, Any] = {"pil_kwargs": {"compress_level": 3}} | frame
                figure.savefig(pictures.pop(), format="png", dpi=max(figure.dpi, DPI), **options)
        for book in books:
            book.close()


def _with_heading(figure: Figure, heading: str) -> dict[str, Any]:
    """Writes it above the figure's top edge, and gives the keywords that save it too."""
    width, height = figure.get_size_inches()
    lines = textwrap.wrap(heading, int(width * _INCH / 1.6), break_long_words=False)
    place = 1 / _INCH / width, 1 + 0.5 / _INCH / height
    text = figure.text(*place, "\n".join(lines), size=8, weight="bold", va="bottom")
    text.set_in_layout(False)
    return {"bbox_inches": Bbox.from_bounds(0, 0, width, height + _HEADING * len(lines) / _INCH)}


@cache
def warm_up() -> None:
    """Loads Matplotlib's back ends, formula parser and fonts, for a process that will be forked."""
    with Page(20, width=30) as page:
        ax = page.axes(page.panel(page.body))
        ax.plot([0, 1], label=style.KBT)
        ax.fill_between([0, 1], 1)
        ax.axvspan(0, 1)
        ax.legend()
    for kind in ("png", "pdf"):
        with fonts.embedding():
            page.figure.savefig(io.BytesIO(), format=kind)
    fonts.read_ahead()
