"""Importing a user's file so that the modules beside it stay apart from all others.

Two folders may each have a `helper.py`, and either may have a `signal.py`. So the file and its
neighbours become a package with a name of its own, and their `import` statements look there first.
No other code does: ours, and that of libraries, never gets a user's module for one that it meant.
"""

import builtins
import itertools
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module, util
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import ModuleType
from typing import Any

_PREFIX = "_mprasweep_user_"
_numbers = itertools.count()


class UserPackage:
    """The modules of one folder. Each instance imports them afresh."""

    def __init__(self, folder: Path) -> None:
        self._folder, self._name = folder, f"{_PREFIX}{next(_numbers)}"
        # What the code found by other means than a statement, and where it may look for that.
        self._modules: dict[str, ModuleType] = {}
        self._path = [str(folder)]
        package = sys.modules[self._name] = ModuleType(self._name)
        package.__path__ = [str(folder)]
        vars(package)["__builtins__"] = vars(builtins) | {"__import__": self._import}
        if _Finder not in sys.meta_path:
            sys.meta_path.insert(0, _Finder)

    def load(self, file: Path) -> ModuleType:
        """Its name need not be one that `import` could spell."""
        name = f"{self._name}.{file.stem.replace('.', '_')}"
        loader = _Loader(name, str(file))
        spec = util.spec_from_file_location(name, file, loader=loader)
        assert spec is not None
        module = sys.modules[name] = util.module_from_spec(spec)
        with self.running():
            loader.exec_module(module)
        return module

    @contextmanager
    def running(self) -> Iterator[None]:
        """For code that calls `importlib`, unpickles, or adds to `sys.path`: what it finds in the
        folder, or in one that it added, is known only until the block ends.
        """
        path, known, wrote = list(sys.path), set(sys.modules), sys.dont_write_bytecode
        sys.path.extend(self._path)
        sys.modules.update({name: self._modules[name] for name in self._modules.keys() - known})
        sys.dont_write_bytecode = True
        try:
            yield
        finally:
            self._path = [entry for entry in sys.path if entry not in path]
            new = sys.modules.keys() - known
            own = {name for name in new if "." not in name and self._lies_on_path(name)}
            for name in new:
                if name.partition(".")[0] in own:
                    self._modules[name] = sys.modules.pop(name)
            sys.path[:], sys.dont_write_bytecode = path, wrote

    def _lies_on_path(self, name: str) -> bool:
        module = vars(sys.modules[name]) if sys.modules[name] else {}
        places = module.get("__path__") or [module.get("__file__") or ""]
        folders = {Path(entry).absolute() for entry in self._path}
        return any(Path(place).parent in folders for place in places if place)

    def _import(
        self,
        name: str,
        globals: Any = None,
        locals: Any = None,
        fromlist: Sequence[str] = (),
        level: int = 0,
    ) -> ModuleType:
        first = name.partition(".")[0]
        # Compiled code passes a list, and then looks the plain name up in `sys.modules`.
        if level or isinstance(fromlist, list) or not self._has(first):
            return builtins.__import__(name, globals, locals, fromlist, level)
        module = builtins.__import__(f"{self._name}.{name}", globals, locals, fromlist)
        return module if fromlist else import_module(f"{self._name}.{first}")

    def _has(self, name: str) -> bool:
        """A folder with no `__init__.py` yields to an installed module, and so is left out."""
        place = self._folder / name
        files = place.with_suffix(".py"), place / "__init__.py"
        return name != "mprasweep" and any(file.is_file() for file in files)


class _Loader(SourceFileLoader):
    """It gives a module its package's `import`, and reads no bytecode, which could be stale."""

    def exec_module(self, module: ModuleType) -> None:
        package = sys.modules[self.name.partition(".")[0]]
        vars(module)["__builtins__"] = vars(package)["__builtins__"]
        exec(self.source_to_code(self.get_data(self.path), self.path), vars(module))


class _Finder:
    @staticmethod
    def find_spec(
        name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path) if name.startswith(_PREFIX) else None
        if spec and isinstance(spec.loader, SourceFileLoader):
            spec.loader = _Loader(name, spec.loader.path)
        return spec
