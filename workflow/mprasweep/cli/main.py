"""The `mprasweep` command: it runs the module of `cli` that is named, and words any failure."""

import importlib
import io
import os
import sys
from collections.abc import Sequence

from mprasweep.cli.parser import build_parser
from mprasweep.errors import InputError
from mprasweep.files.originals import READ


def main(argv: Sequence[str] | None = None) -> None:
    # Outputs appear whole, so they need no lock, and some file systems have none to give.
    os.environ.setdefault("HDF5_USE_FILE_LOCKING", "FALSE")
    for stream in (sys.stdout, sys.stderr):
        if (
            isinstance(stream, io.TextIOWrapper)
            and stream.errors in ("strict", "surrogateescape")
            and stream.encoding.lower() != "utf-8"
        ):
            stream.reconfigure(errors="replace")
    parser = build_parser()
    words = list(sys.argv[1:] if argv is None else argv)
    options, others = parser.parse_known_args(words)
    if options.command in ("run", "design", "study"):
        options.snakemake = others
    elif others:
        hint = "; change a setting as in --set library.size=500" if hasattr(options, "set") else ""
        parser.error(f"unrecognized arguments: {' '.join(others)}{hint}")
    module = "run" if options.command == "design" else options.command
    READ.clear()
    try:
        getattr(importlib.import_module(f"mprasweep.cli.{module}"), options.command)(options)
    except InputError as error:
        sys.exit(f"error: {error}")
    except KeyboardInterrupt:
        again = " Run the same command to go on from here." if hasattr(options, "snakemake") else ""
        print(f"Interrupted.{again}", file=sys.stderr)
        sys.exit(130)
    except BrokenPipeError:  # as when piped to `head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        sys.exit(f"error: {error}")
