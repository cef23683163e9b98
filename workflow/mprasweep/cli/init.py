"""`mprasweep init`."""

from argparse import Namespace

from mprasweep.errors import InputError
from mprasweep.files.atomic import write_text
from mprasweep.home import PACKAGE


def init(options: Namespace) -> None:
    path = options.file / "my.yaml" if options.file.is_dir() else options.file
    if path.exists():
        raise InputError(f"{path} exists already, and is left as it is; give another name")
    write_text(path, (PACKAGE / "data" / "starter.yaml").read_text(encoding="utf-8"))
    print(f"Wrote {path}. Next: mprasweep check {path}, then mprasweep run {path}")
