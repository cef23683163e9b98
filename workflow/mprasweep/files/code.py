"""Users' own Python functions, named in a config as `FILE.py:FUNCTION`."""

import ast
import hashlib
import os
import traceback
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from mprasweep.errors import InputError, suggest
from mprasweep.files.isolation import UserPackage
from mprasweep.files.text import first_bytes


@dataclass
class Code:
    """`digest` covers the file, and the modules beside it that it imports.

    Nothing is run until the function is called, so a config can be checked without trusting it.
    """

    file: str
    function: str
    digest: str

    def __post_init__(self) -> None:
        self.file = os.path.abspath(self.file)  # noqa: PTH100 - pathlib would keep each ".."

    @classmethod
    def find(cls, path: Path, function: str) -> "Code":
        first_bytes(path)
        tree = _parse(path)
        if function not in (names := set(_names(tree))) and "*" not in names:
            defined = [node.name for node in tree.body if isinstance(node, ast.FunctionDef)]
            raise InputError(f"{path} has no function '{function}'. {suggest(function, defined)}")
        path = path.parent.resolve() / path.name
        return cls(str(path), function, _digest(path))

    def as_data(self) -> dict[str, str]:
        """Its path starts from the working folder, so that both can move together."""
        return {
            "file": os.path.relpath(self.file),
            "function": self.function,
            "digest": self.digest,
        }

    @property
    def files(self) -> list[Path]:
        return _with_neighbours(Path(self.file))

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        function = self.loaded
        with self.running():
            return function(*arguments, **keywords)

    @cached_property
    def loaded(self) -> Callable[..., Any]:
        """Call it inside `running`."""
        if _digest(Path(self.file)) != self.digest:
            raise InputError("the file was edited during the run; run again")
        return getattr(self._package.load(Path(self.file)), self.function)

    def running(self) -> AbstractContextManager[None]:
        return self._package.running()

    @cached_property
    def _package(self) -> UserPackage:
        return UserPackage(Path(self.file).parent)


@contextmanager
def blaming(function: Callable[..., Any], where: Callable[[], str]) -> Iterator[None]:
    """Turns any failure into an InputError that names the file, the line and the function."""
    try:
        yield
    except (Exception, SystemExit) as error:
        if isinstance(function, Code):
            file, name = function.file, function.function
        else:
            file = getattr(getattr(function, "__code__", None), "co_filename", "your code")
            name = getattr(function, "__name__", repr(function))
        frames = traceback.extract_tb(error.__traceback__)
        line = "".join([f", line {each.lineno}" for each in frames if each.filename == file][-1:])
        cause = error if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
        raise InputError(f"{file}{line}: {name} failed {where()}: {cause}") from error


def words_in(files: Iterable[Path]) -> set[str]:
    """Each whole string, keyword and attribute: the ways in which code can name an axis."""
    words = set()
    for node in (node for file in files for node in ast.walk(_parse(file))):
        if isinstance(node, ast.Constant) and isinstance(node.value, str):
            words.add(node.value)
        elif isinstance(node, ast.keyword) and node.arg:
            words.add(node.arg)
        elif isinstance(node, ast.Attribute):
            words.add(node.attr)
    return words


def _parse(path: Path) -> ast.Module:
    try:
        return ast.parse(path.read_bytes(), str(path))
    except (SyntaxError, ValueError) as error:
        line, problem = getattr(error, "lineno", None) or 1, getattr(error, "msg", error)
        raise InputError(
            f"{path}, line {line}: this is not Python ({problem}); mend it, and save it as UTF-8"
        ) from None


def _names(tree: ast.Module) -> Iterator[str]:
    for node in ast.walk(tree):
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            yield node.name
        elif isinstance(node, ast.alias):
            yield node.asname or node.name
        elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            yield node.id


def _digest(path: Path) -> str:
    parts = (hashlib.sha256(file.read_bytes()).digest() for file in _with_neighbours(path))
    return hashlib.sha256(b"".join(parts)).hexdigest()[:16]


def _with_neighbours(path: Path) -> list[Path]:
    found, waiting = set(), {path}
    while waiting:
        file = waiting.pop()
        found.add(file)
        waiting |= set(_neighbours(file, path.parent)) - found
    return sorted(found)


def _neighbours(file: Path, folder: Path) -> Iterator[Path]:
    """The modules below `folder` that `file` imports."""
    for node in ast.walk(_parse(file)):
        if isinstance(node, ast.Import | ast.ImportFrom):
            level, module = getattr(node, "level", 0), getattr(node, "module", None) or ""
            for alias in node.names:
                place = file.parents[level - 1] if 0 < level <= len(file.parents) else folder
                for part in filter(None, f"{module}.{alias.name}".split(".")):
                    place /= part
                    yield from filter(Path.is_file, (Path(f"{place}.py"), place / "__init__.py"))
