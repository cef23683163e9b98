"""What happens around every call of a public function, whether from Python or from a command."""

import functools
import inspect
import sys
import textwrap
import warnings
from collections.abc import Callable, Mapping
from contextvars import ContextVar, copy_context
from pathlib import Path
from typing import Any, ParamSpec, TypeVar
from weakref import WeakKeyDictionary

from mprasweep.api.options import OPTIONS, Option, checked, with_keywords
from mprasweep.errors import WARNER, InputError, RunError, suggest
from mprasweep.files.originals import READ
from mprasweep.home import PACKAGE
from mprasweep.simulation.model import Model

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

# A command sets it. Its warnings are printed, and its messages keep their flags.
AS_COMMAND = ContextVar("as_command", default=False)
# Each function's shared options, with their help.
OPTIONS_OF: dict[str, dict[str, str]] = {}
_READ_FOR: WeakKeyDictionary[Model, set[Path]] = WeakKeyDictionary()


def public(
    *keywords: Mapping[str, Option], **own_help: str
) -> Callable[[Callable[Arguments, Result]], Callable[Arguments, Result]]:
    """Checks and documents a function's shared options. `keywords` are those of its `**`.

    `own_help` replaces an option's usual help, for this function and its command.
    """

    def decorate(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
        own = list(parameters := inspect.signature(function).parameters)
        untyped: Callable[..., Result] = function
        more = [name for group in keywords for name in group]
        names = [*(name for name in own if name in OPTIONS), *more]
        explained = {name: own_help.get(name, OPTIONS[name].help) for name in names}
        OPTIONS_OF[function.__name__] = explained

        def run(values: tuple[Any, ...], named: dict[str, Any]) -> Result:
            for name in named.keys() - {*own, *more} if more else ():
                others = " Snakemake's own go in --snakemake." if "snakemake" in names else ""
                raise InputError(f"there is no option '{name}'. {suggest(name, names)}{others}")
            bound = inspect.signature(function).bind(*values, **named)
            given = dict(zip(own, bound.args, strict=False)) | bound.kwargs
            for name in given.keys() & names:
                if given[name] is not None:
                    given[name] = checked(name, given[name])
                elif name not in own or parameters[name].default is not inspect.Parameter.empty:
                    del given[name]  # None asks for the default
            # No output may replace a file that an argument came from.
            READ.clear()
            for value in given.values():
                READ.update(_READ_FOR.get(value, ()) if isinstance(value, Model) else ())
                READ.update(map(Path, getattr(value, "attrs", {}).get("files", ())))
            if isinstance(result := untyped(**given), Model):
                _READ_FOR[result] = set(READ)
            return result

        @functools.wraps(function)
        def call(*values: Arguments.args, **named: Arguments.kwargs) -> Result:
            if AS_COMMAND.get():
                return run(values, named)
            (context := copy_context()).run(WARNER.set, _warn)
            try:
                return context.run(run, values, named)
            except (InputError, RunError) as error:
                error.args = (with_keywords(str(error)),)
                raise

        call.__doc__ = _with_options(inspect.getdoc(function) or "", explained)
        return call

    return decorate


def spelt(message: str) -> str:
    """For a message that is returned: with its options as the caller would write them."""
    return message if AS_COMMAND.get() else with_keywords(message)


def expect(value: object, kind: Any, wanted: str) -> None:
    if not isinstance(value, kind):
        raise InputError(f"expected {wanted}, not {type(value).__name__}")


def _warn(text: str) -> None:
    level = 1
    while sys._getframe(level).f_code.co_filename.startswith(str(PACKAGE)):
        level += 1
    warnings.warn(with_keywords(text), stacklevel=level + 1)


def _with_options(doc: str, explained: Mapping[str, str]) -> str:
    """With a line under `Args` for each option."""
    lines = [
        textwrap.fill(f"{name}: {text}", 96, initial_indent=" " * 4, subsequent_indent=" " * 8)
        for name, text in explained.items()
    ]
    return doc.replace("\n\nReturns:", "\n".join(["", *lines, "\nReturns:"]), 1)
