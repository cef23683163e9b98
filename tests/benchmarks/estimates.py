"""The estimates of time and memory, beside what shards take. It needs Linux.

python tests/benchmarks/estimates.py [WORD ...]    # all cases, or those with a word in their name
python tests/benchmarks/estimates.py --random 60 --seed 1

Each case is a sweep, run as one shard in a fresh process on one thread. Its CPU time is that of
reading the plan and writing the shard. The constants are calibrated on the named cases and on
those of seed 1, so another seed is the fairer test. It fails if an estimate is off by more than a
factor of 3, or if any job takes more memory than was estimated.
"""

import argparse
import contextlib
import itertools
import json
import math
import os
import random
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import NamedTuple

from estimate_cases import Case, named_cases, random_case, write_inputs
from measuring import machine, table

from mprasweep.config.load import Configuration
from mprasweep.errors import InputError
from mprasweep.sweep.cube import shard
from mprasweep.sweep.grid.planner import Planned, plan_sweep

FACTOR = 3
# Replicates are chosen to take the first, and raised if they took less than the second.
AIMED_SECONDS, LEAST_SECONDS = 1.5, 1.0
MOST_REPLICATES = 100_000
# A random case is drawn again if one replicate is estimated to take longer.
LONGEST_RANDOM_SECONDS = 4.0

# A child's ru_maxrss can start at its parent's peak, so it reads VmHWM, which is in KiB.
JOB = """
import sys, time
from pathlib import Path
from mprasweep.sweep.cube import {module}
from mprasweep.sweep.grid.plan import Plan

start, path, cube = time.process_time(), Path(sys.argv[1]), Path("cube.nc")
plan = Plan.read("plan.json")
{call}
peak = Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]
print(time.process_time() - start, int(peak) * 1024 / 1e6)
"""
SHARD_JOB = JOB.format(module="shard", call="shard.write(plan, path, cube)")
GATHER_JOB = JOB.format(module="gather", call="gather.gather(plan, [path], cube)")
ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class Usage(NamedTuple):
    seconds: float
    megabytes: float


class Result(NamedTuple):
    """`later_megabytes` has the peaks of gathering and of growing, where a case has those jobs."""

    name: str
    estimated: Usage
    measured: Usage
    later_megabytes: list[float]

    @property
    def time_ratio(self) -> float:
        return self.estimated.seconds / self.measured.seconds

    @property
    def memory_ratio(self) -> float:
        return self.estimated.megabytes / self.measured.megabytes

    @property
    def passes(self) -> bool:
        timely = 1 / FACTOR <= self.time_ratio <= FACTOR
        enough = all(self.estimated.megabytes >= each for each in self.later_megabytes)
        return timely and enough and 1 <= self.memory_ratio <= FACTOR


def random_cases(seed: int, folder: Path) -> Iterator[Case]:
    rng = random.Random(seed)
    for number in itertools.count():
        case = random_case(number, rng)
        try:
            seconds = planned(case, 1, folder).seconds.sum()
        except InputError:
            continue
        if seconds <= LONGEST_RANDOM_SECONDS:
            yield case


def planned(case: Case, replicates: int, folder: Path) -> Planned:
    sweep = {"set": case.changes, "axes": case.axes, "record": case.record}
    sweep |= {"scenario": case.scenario, "replicates": replicates}
    if case.metric:
        sweep["metrics"] = {"rows": "metric.py:rows"}
    (folder / "case.yaml").write_text(json.dumps({"sweeps": {"case": sweep}}))
    configuration = Configuration([folder / "case.yaml"])
    settings = configuration.config.sweeps["case"]
    return plan_sweep(configuration, "case", settings, "sweeps.case", source="benchmark")


def run(job: str, path: str, folder: Path) -> Usage:
    command = [sys.executable, "-c", job, path]
    printed = subprocess.check_output(command, cwd=folder, env=os.environ | ONE_THREAD, text=True)
    return Usage(*map(float, printed.split()))


def measure(case: Case, replicates: int, folder: Path) -> Result:
    sweep = planned(case, replicates, folder)
    with contextlib.chdir(folder):  # a plan's paths start from the working folder
        Path("plan.json").write_text(sweep.plan.to_json())
    path = shard.file_name(range(sweep.plan.grid.datasets))
    measured = run(SHARD_JOB, path, folder)
    later_jobs = (GATHER_JOB, case.gathered), (SHARD_JOB, case.grown)
    later = [run(job, path, folder).megabytes for job, wanted in later_jobs if wanted]
    for made in (path, "cube.nc"):
        (folder / made).unlink(missing_ok=True)
    return Result(case.name, Usage(sweep.seconds.sum(), sweep.memory_mb), measured, later)


def sized(case: Case, folder: Path) -> Result:
    """The case with enough replicates that what a job does only once cannot hide an error."""
    if case.replicates:
        return measure(case, case.replicates, folder)
    replicates, seconds = 1, planned(case, 1, folder).seconds.sum()
    while True:
        wanted = math.ceil(replicates * AIMED_SECONDS / seconds)
        replicates = min(wanted, MOST_REPLICATES)
        result = measure(case, replicates, folder)
        seconds = result.measured.seconds
        if seconds >= LEAST_SECONDS or replicates == MOST_REPLICATES:
            return result


def row(result: Result) -> list[str]:
    return [
        result.name,
        f"{result.measured.seconds:.1f}",
        f"{result.time_ratio:.2f}",
        f"{result.measured.megabytes:.0f}",
        f"{result.memory_ratio:.2f}",
        ", ".join(f"{result.estimated.megabytes / each:.2f}" for each in result.later_megabytes),
        "" if result.passes else "FAILS",
    ]


def report(cases: Iterator[Case], folder: Path) -> bool:
    """Prints the table as it is measured. Returns whether every case passed."""
    header = ["Case", "CPU (s)", "Estimate over it", "Peak (MB)", "Estimate over it"]
    header += ["Over the peaks of gathering, growing", ""]
    shown, kept = itertools.tee(sized(case, folder) for case in cases)
    table(header, map(row, shown))
    if not (results := list(kept)):
        sys.exit("No case has any of these words in its name.")
    times = [each.time_ratio for each in results]
    memories = [each.memory_ratio for each in results]
    for name, ratios in (("Time", times), ("Memory", memories)):
        print(f"{name}: {min(ratios):.2f} to {max(ratios):.2f}, median {median(ratios):.2f}")
    passed = sum(each.passes for each in results)
    print(f"{passed} of {len(results)} cases pass")
    return passed == len(results)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("words", nargs="*", default=[""], help="parts of the names of cases")
    parser.add_argument("--random", type=int, metavar="N", help="so many random cases instead")
    parser.add_argument("--seed", type=int, default=1, help="of the random cases")
    options = parser.parse_args()
    print(machine(), end="\n\n")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_inputs(folder)
        cases: Iterator[Case]
        if options.random:
            cases = itertools.islice(random_cases(options.seed, folder), options.random)
        else:
            cases = (c for c in named_cases() if any(word in c.name for word in options.words))
        sys.exit(0 if report(cases, folder) else 1)


if __name__ == "__main__":
    main()
