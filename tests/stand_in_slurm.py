"""Stand-ins for SLURM's commands, which keep their jobs in a folder and follow SLURM's manual.

`install` makes them. They have no accounting. A job goes to the cluster that `--clusters` or
SBATCH_CLUSTERS names, and `squeue` shows only one cluster's, filtered by SQUEUE_PARTITION.
"""

import argparse
import json
import os
import shlex
import subprocess
import sys
from pathlib import Path

COMMANDS = "sbatch", "squeue", "sinfo", "scontrol", "scancel", "sacct", "sacctmgr", "sshare", "srun"


def install(folder, **site):
    """Returns the environment that has them. The `site` may have:

    `limits`: for `time` or `mem`, the most that a job may ask for, and the reason to give if not.
    `deny`: whether `sbatch` rejects such a job; if not, it stays pending.
    """
    (folder := folder / "slurm stand-ins").mkdir()
    (folder / "site.json").write_text(json.dumps(site))
    for name in COMMANDS:
        words = shlex.join([sys.executable, "-IS", __file__, str(folder), name])
        (folder / name).write_text(f'#!/bin/sh\nexec {words} "$@"\n')
        (folder / name).chmod(0o755)
    return os.environ | {"PATH": f"{folder}{os.pathsep}{os.environ['PATH']}"}


def submitted(folder):
    """Each job that `sbatch` was given, in order."""
    return _jobs(folder / "slurm stand-ins")


def _jobs(folder):
    files = sorted(folder.glob("*.job"), key=lambda file: int(file.stem))
    return [json.loads(file.read_text()) for file in files]


def _options(words):
    parser = argparse.ArgumentParser(allow_abbrev=False)
    for names in ("--clusters", "--format -o", "--comment", "--wrap", "-p", "-D"):
        parser.add_argument(*names.split(), default="")
    parser.add_argument("--time", "-t", type=int, default=0)
    parser.add_argument("--mem", type=int, default=0)
    return parser.parse_known_args(words)[0]


def sbatch(folder, site, words):
    options, number = _options(words), 0
    cluster = options.clusters or os.environ.get("SBATCH_CLUSTERS", "")
    job = {"cluster": cluster, "time": options.time, "mem": options.mem, "reason": "None"}
    for resource, (most, reason) in site.get("limits", {}).items():
        if job[resource] > most:
            job["reason"] = reason
    while True:
        number += 1
        try:
            (folder / f"{number}.id").touch(exist_ok=False)
            break
        except FileExistsError:
            continue
    job |= {"id": number, "partition": options.p, "rule": options.comment}
    (folder / f"{number}.new").write_text(json.dumps(job))
    (folder / f"{number}.new").rename(folder / f"{number}.job")
    status = folder / f"{number}.status"
    if job["reason"] != "None":
        if site.get("deny"):
            sys.exit(f"sbatch: error: {job['reason']}\nsbatch: error: Batch job submission failed")
    else:
        ending = f"&& echo COMPLETED > {shlex.quote(str(status))}"
        script = f"({options.wrap}) {ending} || echo FAILED > {shlex.quote(str(status))}"
        with (folder / f"{number}.log").open("w") as log:
            streams = {"stdin": subprocess.DEVNULL, "stdout": log, "stderr": log}
            environment = os.environ | {"SLURM_JOB_ID": str(number)}
            subprocess.Popen(script, shell=True, cwd=options.D, env=environment, **streams)
    print(f"{number};{cluster}" if cluster else number)


def squeue(folder, site, words):
    options = _options(words)
    for job in _jobs(folder):
        partition = os.environ.get("SQUEUE_PARTITION", job["partition"])
        if (job["cluster"], job["partition"]) == (options.clusters, partition):
            status = folder / f"{job['id']}.status"
            live = "RUNNING" if job["reason"] == "None" else "PENDING"
            state = (status.exists() and status.read_text().strip()) or live
            row = options.format.replace("%i", str(job["id"])).replace("%T", state)
            print(row.replace("%r", job["reason"]))


def scontrol(folder, site, words):
    cluster = _options(words).clusters
    known = [str(job["id"]) for job in _jobs(folder) if job["cluster"] == cluster]
    if "config" in words:
        print("MinJobAge = 300 sec\nMaxArraySize = 1001")
    elif words[-1] not in known:
        sys.exit("slurm_load_jobs error: Invalid job id specified")


def main(folder, command, *words):
    folder = Path(folder)
    site = json.loads((folder / "site.json").read_text())
    if command in ("sbatch", "squeue", "scontrol"):
        globals()[command](folder, site, list(words))
    elif command == "sinfo":
        print(_options(words).format.replace("%P", "main*").replace("%l", "infinite"))
    elif command == "scancel":
        for job in filter(str.isdecimal, words):
            (folder / f"{job}.status").write_text("CANCELLED")
    elif command == "sacct":
        sys.exit("Slurm accounting storage is disabled")
    elif command == "srun":
        program = next(place for place, word in enumerate(words) if not word.startswith("-"))
        os.execv(words[program], words[program:])


if __name__ == "__main__":
    main(*sys.argv[1:])
