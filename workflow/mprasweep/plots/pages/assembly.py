"""Putting a page together, so that it needs no other file and no network."""

import base64
import json
import re
from pathlib import Path

from mprasweep.arrays import Floats
from mprasweep.home import file_of


def assemble(template: Path, script: Path, data: object, **parts: str) -> str:
    """Fills the template's `@@NAME@@` slots. Its script finds `data` in the element of that id."""
    plotly = file_of("plotly", "package_data/plotly.min.js")
    common = Path(__file__).with_name("common.js")
    # No `<` may stand in a script element, or a label could close it.
    text = json.dumps(data, allow_nan=False).replace("<", "\\u003c")
    parts["HEAD"] = head()
    parts["SCRIPTS"] = (
        f'<script type="application/json" id="data">{text}</script>\n'
        f"<script>{_read(plotly)}</script>\n<script>{_read(common)}{_read(script)}</script>"
    )
    return re.sub("@@([A-Z]+)@@", lambda slot: parts[slot[1]], _read(template))


def head() -> str:
    """What every page's head has: no leave to use the network, and our style."""
    style = _read(Path(__file__).with_name("common.css"))
    return f"{_HEAD}<style>\n{style}</style>"


def packed(values: Floats) -> str:
    """For `numbers` in common.js."""
    return base64.b64encode(values.astype("<f4").tobytes()).decode()


def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8")


_HEAD = """<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; \
script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:">
"""
