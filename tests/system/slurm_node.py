"""A one-node SLURM on this machine's loopback, for as long as a test needs it."""

import os
import shutil
import socket
import subprocess
import tempfile
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

from support import need

# The executor plugin drops SLURM_CONF, so the config has to be at its default path.
CONF = Path("/etc/slurm/slurm.conf")
MARK = "# Written by a test of mprasweep, and removed when it ends.\n"


def free_port():
    with socket.socket() as listener:
        listener.bind(("127.0.0.1", 0))
        return listener.getsockname()[1]


def wait_for(condition, what, seconds=120):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.2)
    return result


def ask(*command):
    return subprocess.run(command, capture_output=True, text=True).stdout.strip()


@contextmanager
def daemon(name, *options):
    with subprocess.Popen([shutil.which(name, path="/usr/sbin:/sbin"), *options]) as process:
        try:
            yield
        finally:
            process.terminate()


@contextmanager
def slurm_node():
    need(shutil.which("sbatch") and os.geteuid() == 0, "needs slurm-wlm and munge, and root")
    need(not CONF.exists() or CONF.read_text().startswith(MARK), f"{CONF} is a real one")
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        folder.chmod(0o755)
        (folder / "key").write_bytes(os.urandom(128))
        (folder / "key").chmod(0o600)
        host = socket.gethostname().split(".")[0]
        CONF.parent.mkdir(exist_ok=True)
        CONF.write_text(
            f"""{MARK}ClusterName=test
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={free_port()}
SlurmdPort={free_port()}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket={folder}/munge
SlurmUser=root
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_Core
SlurmdParameters=config_overrides
MinJobAge=3600
NodeName={host} NodeAddr=127.0.0.1 CPUs=2 RealMemory=16000
PartitionName=main Nodes=ALL Default=YES State=UP
PartitionName=chosen Nodes=ALL State=UP
"""
        )
        stack.callback(CONF.unlink)
        files = {"socket": "munge", "key-file": "key", "pid-file": "munge.pid", "seed-file": "seed"}
        options = [f"--{option}={folder / name}" for option, name in files.items()]
        stack.enter_context(daemon("munged", "--foreground", "--force", *options))
        wait_for((folder / "munge").exists, "munged")
        stack.enter_context(daemon("slurmctld", "-D"))
        stack.enter_context(daemon("slurmd", "-D"))
        wait_for(
            lambda: ask("sinfo", "--noheader", "--partition=main", "--format=%t") == "idle",
            "the node",
        )
        yield
