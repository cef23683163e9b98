"""Time and memory as sweeps, libraries and measured tables grow. Needs about 6 GB of disk.

python tests/benchmarks/scale.py
"""

import tempfile
from pathlib import Path

from measuring import MPRASWEEP, machine, measure, table

SWEEP = """
sweeps:
  s:
    scenario: simple_repression
    axes:
      energy: {path: factors.repressor.energy, values: {from: -20, to: -5, count: %d}}
      copies: {path: factors.repressor.copies, values: {from: 1, to: 100, step: 1}}
    replicates: 20
"""
LIBRARY = """
sweeps:
  s: {scenario: simple_repression, set: {library.size: 1e6}, replicates: 2, record: [%s]}
"""


def run_config(text):
    """The usage of planning a config's jobs, and then of running them all."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "my.yaml").write_text(text)
        command = [*MPRASWEEP, "run", "my.yaml", "--cores", "2"]
        return measure([*command, "--dry-run"], folder), measure(command, folder)


def analyse_table(rows):
    with tempfile.TemporaryDirectory() as folder:
        settings = ["--set", f"library.size={rows}", "--out", "t.csv"]
        measure([*MPRASWEEP, "simulate", "simple_repression", *settings], folder)
        return None, measure([*MPRASWEEP, "footprint", "t.csv", "--out", "out"], folder)


def rows():
    """Each pair's second is ten times the work of its first."""
    groups = (
        {f"A sweep of {n * 2000:,} datasets": (run_config, SWEEP % n) for n in (50, 500)},
        {f"A table of {n:,} rows": (analyse_table, n) for n in (100_000, 1_000_000)},
        {"Libraries of 1,000,000 variants": (run_config, LIBRARY % "footprint, shift_matrix")},
        {"The same, calling sites": (run_config, LIBRARY % "sites")},
    )
    for group in groups:
        smaller = None
        for name, (work, argument) in group.items():
            plan, usage = work(argument)
            ratio = f"{usage.seconds / smaller:.1f}" if smaller else ""
            planning = f"{plan.seconds:.1f}" if plan else ""
            yield name, planning, f"{usage.seconds:.0f}", ratio, f"{usage.megabytes:.0f}"
            smaller = usage.seconds


if __name__ == "__main__":
    print(machine(), end="\n\n")
    table(
        ["Work", "Planning (s)", "Time (s)", "Over the row above", "Largest process (MB)"], rows()
    )
