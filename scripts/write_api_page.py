"""Write the API page from the docstrings of the public functions.

python scripts/write_api_page.py docs/api.md
"""

import inspect
import re
import sys
import textwrap
from pathlib import Path
from typing import Any

import mprasweep
from mprasweep import figures
from mprasweep.api.options import ANALYSIS, OPTIONS, READING, WORKFLOW
from mprasweep.api.results import Design, Discovery, Study
from mprasweep.cli.commands import COMMANDS
from mprasweep.lab.fitting.findings import Fit
from mprasweep.paper import figures as paper

INTRODUCTION = """\
# Python functions

To work in a notebook or a script, `import mprasweep` and call the functions below.
Every command calls one of them, and a flag is the keyword of the same name:
`--min-effect` is `min_effect`, though `--set` is `changes`. Bad input raises `InputError`, and a
workflow that fails raises `RunError`. In the examples, `counts.csv` is a table of a repressed *lac*
promoter. [The whole loop](loop.md#from-python) shows them together.
`mprasweep.SNAKEFILE` is the path of the workflow, to [use as a module](module.md).

This page is made from the docstrings, by `make docs`."""
SHARED = {"Reading a table": READING, "Analysis": ANALYSIS, "The workflow": WORKFLOW}
DRAWING = {
    figures: """\
## Drawing figures

A [figure's script](outputs.md#your-own-code) can draw as the paper's do, with these names from
`mprasweep.figures`. [The paper's figures](figures.md#change-a-script) shows a whole script.""",
    paper: """\
## The paper's own panels

`mprasweep.paper.figures` has what only the paper's scripts need.""",
}


def rows(pairs: list[tuple[str, str]]) -> str:
    cells = (f"| `{name}` | {' '.join(text.split())} |" for name, text in pairs)
    return "\n".join(["| Argument | Meaning |", "|---|---|", *cells])


def section(name: str) -> str:
    function = getattr(mprasweep, name)
    summary, arguments, result, example = re.split(r"\n\n\w+:\n", function.__doc__)
    pairs = re.findall(r"^    (\w+): (.*(?:\n {8}.*)*)", arguments, re.MULTILINE)
    groups = {title: group for title, group in SHARED.items() if group.keys() <= dict(pairs).keys()}
    own = [(key, text) for key, text in pairs if not any(key in each for each in groups.values())]
    links = [f"[{title.lower()}](#{title.lower().replace(' ', '-')})" for title in groups]
    call = bare(inspect.signature(function))
    commands = [f"It is `mprasweep {c}`." for c, each in COMMANDS.items() if each.function == name]
    parts = [
        f"## {name}",
        f"`{name}{call}`",
        " ".join([summary, *commands]),
        rows(own),
        *[f"It also takes the options for {' and '.join(links)}."] * bool(links),
        f"**Returns:** {textwrap.dedent(result)}",
        f"```pycon\n{textwrap.dedent(example)}\n```",
    ]
    return "\n\n".join(parts)


def entry(name: str, thing: Any) -> str:
    """A name of a module for drawing, with its arguments and its docstring."""
    takes_arguments = inspect.isfunction(thing) or name == "Page"
    call = name + (str(bare(inspect.signature(thing))) if takes_arguments else "")
    return f"- `{call}`: {' '.join((inspect.getdoc(thing) or '').split())}"


def bare(signature: inspect.Signature) -> inspect.Signature:
    parameters = [each.replace(annotation=each.empty) for each in signature.parameters.values()]
    return signature.replace(parameters=parameters, return_annotation=signature.empty)


def page() -> str:
    parts = [INTRODUCTION, *(section(name) for name in mprasweep.__all__ if name.islower())]
    parts += [
        f"## A {each.__name__.lower()}\n\n{inspect.getdoc(each)}"
        for each in (Design, Discovery, Study, Fit)
    ]
    for title, group in SHARED.items():
        parts += [f"## {title}", rows([(name, OPTIONS[name].help) for name in group])]
    for module, heading in DRAWING.items():
        parts += [heading, "\n".join(entry(n, getattr(module, n)) for n in module.__all__)]
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(page(), encoding="utf-8")
