"""What a command asks of the Snakefile. It arrives in `config`, as any workflow's settings do.

Users' files are named in it and not given to Snakemake, whose own reader fails on some that ours
can read, and with a traceback.
"""

import json
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from mprasweep.outputs import RESULTS

_KEY = "mprasweep_request"


@dataclass(frozen=True)
class Request:
    """`overrides` go over the `files`, or over the config in a `cube`, and come from `origin`.

    `results` starts the path of each result. `study` is a `StudyPlan`, as plain data.
    """

    files: list[str] = field(default_factory=list)
    overrides: dict[str, Any] = field(default_factory=dict)
    origin: str = "the command line"
    cube: str | None = None
    study: dict[str, Any] | None = None
    results: str = f"{RESULTS}/"
    on_cluster: bool = False
    fork: bool = True

    @classmethod
    def of(cls, config: Any) -> "Request | None":
        return cls(**config[_KEY]) if isinstance(config, Mapping) and _KEY in config else None

    @contextmanager
    def as_config_file(self, records: Path) -> Iterator[Path]:
        """In Snakemake's folder, where a cluster's jobs can read it too."""
        file = records / f"mprasweep-{os.urandom(8).hex()}.json"
        file.write_text(json.dumps({_KEY: asdict(self)}))
        try:
            yield file
        finally:
            file.unlink(missing_ok=True)
