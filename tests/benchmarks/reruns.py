"""What growing a sweep costs, and whether a run that is killed again and again ends the same.

python tests/benchmarks/reruns.py grow|kill
"""

import os
import random
import resource
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import xarray as xr
from measuring import MPRASWEEP, machine

SWEEP = """
sweeps:
  s:
    scenario: simple_repression
    set: {library.size: %d}
    axes: {copies: {path: factors.repressor.copies, values: {from: 1, to: %d, step: 1}}}
    replicates: 25
    record: [footprint, sites]
"""
RUN = [*MPRASWEEP, "run", "my.yaml"]


def cpu_seconds(folder, text):
    (folder / "my.yaml").write_text(text)
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    subprocess.run(RUN, cwd=folder, check=True, capture_output=True)
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def cube(folder):
    return xr.load_dataset(folder / "results/cubes/s.nc")


def grow(folder):
    first, second = (cpu_seconds(folder, SWEEP % (20_000, last)) for last in (20, 21))
    print(f"20 values: {first:.1f} CPU s; one more: {second:.1f}, or {second / first:.2f} of that")


def kill(folder):
    text, start = SWEEP % (500, 4) + "    shards: 8\n", time.monotonic()
    cpu_seconds(folder, text)
    whole, expected, rng = time.monotonic() - start, cube(folder), random.Random(0)
    for trial in range(20):
        (each := folder / str(trial)).mkdir()
        (each / "my.yaml").write_text(text)
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        with subprocess.Popen(RUN, cwd=each, start_new_session=True, **quiet) as process:
            time.sleep(rng.uniform(0.1, 0.95) * whole)
            os.killpg(process.pid, signal.SIGKILL)
        cpu_seconds(each, text)
        xr.testing.assert_identical(cube(each), expected)
    print("Killed at 20 random moments, and resumed to the same cube each time")


if __name__ == "__main__":
    print(machine())
    with tempfile.TemporaryDirectory() as scratch:
        {"grow": grow, "kill": kill}[sys.argv[1]](Path(scratch))
