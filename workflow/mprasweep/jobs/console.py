"""What a run shows in place of Snakemake's output, which still goes whole to its own log file."""

import logging
import sys
import threading
from contextlib import ExitStack, suppress
from pathlib import Path

from mprasweep.jobs.locks import other_hosts
from mprasweep.progress import Report, progress, unreported

_TAIL = 30
# Snakemake's words around a failure, which add nothing to its cause.
_ECHOES = (
    *("RuleException", "Exiting because", "At least one job", "Complete log", "Trying to restart"),
    *("WorkflowError:\nAt least one job", "Removing output files", "Job failed, going on"),
)


class Console(logging.Filter):
    """A filter for Snakemake's console. It lets warnings and errors by, and counts the jobs."""

    def __init__(self) -> None:
        super().__init__()
        self.jobs = 0
        self.failed: set[str] = set()
        self.interrupted = False
        self._causes: set[str] = set()
        self._unsaid: list[str] = []
        self._stack = ExitStack()
        self._advance: Report = unreported

    def attach(self) -> None:
        for handler in logging.getLogger("snakemake.logging").handlers:
            if type(handler).__name__ == "ColorizingTextHandler":
                handler.addFilter(self)

    def close(self) -> None:
        self._stack.close()
        self._say()

    def _say(self) -> None:
        """Only the main thread learns of Ctrl-C, and others may first see the jobs it ended."""
        if threading.current_thread() is threading.main_thread():
            while self._unsaid and not self.interrupted:
                print(self._unsaid.pop(0), file=sys.stderr)

    def filter(self, record: logging.LogRecord) -> bool:
        fields, event = vars(record), str(getattr(record, "event", ""))
        if self.interrupted:
            return False
        if event == "run_info":
            self._advance = self._stack.enter_context(
                progress("jobs", fields["stats"]["total"], at_once=True)
            )
            self._advance(0)
        elif event == "progress":
            self._advance(fields["done"] - self.jobs)
            self.jobs = fields["done"]
        elif event == "job_error":
            self._explain(fields["output"], fields["log"], fields["rule_msg"])
        elif record.levelno >= logging.WARNING:
            text = record.getMessage()
            if text.startswith("LockException"):
                hosts = " or ".join(other_hosts(Path(".snakemake"))) or "this machine"
                self._unsaid.append(
                    f"error: another run, on {hosts}, is using this folder. Wait for it; or if you"
                    " are sure that it has ended, run once with --unlock."
                )
            elif not text.startswith(_ECHOES):
                self._unsaid.append(text)
        self._say()
        return False

    def _explain(self, outputs: list[str], logs: list[str], message: str | None) -> None:
        """Many jobs fail alike, and each cause is shown once."""
        self.failed.update(outputs[:1])
        cause = ""
        for log in logs:
            with suppress(OSError):
                lines = Path(log).read_text("utf-8", "replace").strip().splitlines()
                cause = cause or "\n".join(lines[-_TAIL:])
        cause = cause or message or "It gave no reason; perhaps it ran out of memory."
        if cause not in self._causes:
            self._causes.add(cause)
            self._unsaid.append(f"{', '.join(outputs)} failed:\n{cause}")


# Set by the command, for the Snakefile to attach: Snakemake replaces its handlers as it starts.
wanted: list[Console] = []
