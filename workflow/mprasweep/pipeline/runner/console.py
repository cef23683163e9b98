"""What a run shows in place of Snakemake's output, which still goes whole to its own log file.

This module is a Snakemake logger plugin.
"""

import logging
import sys
import threading
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import ClassVar

from snakemake_interface_logger_plugins.base import LogHandlerBase

from mprasweep.pipeline.runner.locks import other_hosts
from mprasweep.progress import Report, progress, unreported

_TAIL = 30  # lines of a failed job's log: a traceback's end, on one screen
# Ctrl-C ends the jobs too, and their failures can be logged this long before we learn of it.
_GRACE_SECONDS = 0.2
# Snakemake's words around a failure, which add nothing to its cause.
_ECHOES = (
    *("RuleException", "Exiting because", "At least one job", "Complete log", "Trying to restart"),
    *("WorkflowError:\nAt least one job", "Removing output files", "Job failed, going on"),
)


class LogHandler(LogHandlerBase):
    """It shows progress, warnings and errors. A process has one run, so the class keeps count."""

    writes_to_stream = has_filter = has_formatter = True
    writes_to_file = needs_rulegraph = False
    jobs: ClassVar[int] = 0
    quiet: ClassVar[bool] = False
    interrupted: ClassVar[threading.Event] = threading.Event()

    def __post_init__(self) -> None:
        self._causes: set[str] = set()
        self._stack = ExitStack()
        self._advance: Report = unreported

    def close(self) -> None:
        self._stack.close()

    def emit(self, record: logging.LogRecord) -> None:
        fields, event, text = vars(record), str(getattr(record, "event", "")), record.getMessage()
        if event == "run_info" and not self.quiet:
            bar = progress("jobs", fields["stats"]["total"], at_once=True)
            self._advance = self._stack.enter_context(bar)
            self._advance(0)
        elif event == "progress":
            self._advance(fields["done"] - self.jobs)
            LogHandler.jobs = fields["done"]
        elif event == "job_error":
            self._explain(fields["output"], fields["log"], fields["rule_msg"])
        elif text.startswith("LockException"):
            hosts = " or ".join(other_hosts(Path(".snakemake"))) or "this machine"
            self._say(
                f"error: another run, on {hosts}, is using this folder. Wait for it; or if you are"
                " sure that it has ended, run once with --unlock."
            )
        elif record.levelno >= logging.WARNING and not text.startswith(_ECHOES):
            self._say(text)

    def _say(self, text: str) -> None:
        if not self.interrupted.wait(_GRACE_SECONDS):
            print(text, file=sys.stderr)

    def _explain(self, outputs: list[str], logs: list[str], message: str | None) -> None:
        """Many jobs fail alike, and each cause is shown once."""
        cause = ""
        for log in logs:
            with suppress(OSError):
                lines = Path(log).read_text("utf-8", "replace").strip().splitlines()
                cause = cause or "\n".join(lines[-_TAIL:])
        cause = cause or message or "It gave no reason; perhaps it ran out of memory."
        if cause not in self._causes:
            self._causes.add(cause)
            self._say(f"{', '.join(outputs)} failed:\n{cause}")
