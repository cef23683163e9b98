"""A SLURM cluster on this machine's loopback, for as long as a test needs it."""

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
    program = shutil.which(name, path="/usr/sbin:/sbin")
    need(program, f"needs {name}")
    with subprocess.Popen([program, *options]) as process:
        try:
            yield
        finally:
            process.terminate()


def write(stack, path, text):
    need(not path.exists() or path.read_text().startswith(MARK), f"{path} is a real one")
    path.parent.mkdir(exist_ok=True)
    path.write_text(MARK + text)
    path.chmod(0o600)
    stack.callback(path.unlink)


def database(stack, folder, host):
    """Starts MariaDB and slurmdbd. Gives the lines that make SLURM ask for an account."""
    need(shutil.which("mariadb-install-db"), "needs mariadb-server")
    store, port, own_port = ["--no-defaults", f"--datadir={folder}/db"], free_port(), free_port()
    ask("mariadb-install-db", *store, "--user=root")
    listening = "--bind-address=127.0.0.1", f"--port={port}", f"--socket={folder}/db.socket"
    stack.enter_context(daemon("mariadbd", *store, "--user=root", *listening))
    client = "mariadb", "--no-defaults", listening[2], "--execute"
    wait_for(lambda: ask(*client, "select 1"), "MariaDB")
    ask(*client, "grant all on *.* to slurm@'127.0.0.1' identified by 'test'")
    settings = f"""DbdHost={host}
DbdAddr=127.0.0.1
DbdPort={own_port}
CommunicationParameters=NoInAddrAny
AuthInfo=socket={folder}/munge
SlurmUser=root
PidFile={folder}/slurmdbd.pid
StorageType=accounting_storage/mysql
StorageHost=127.0.0.1
StoragePort={port}
StorageUser=slurm
StoragePass=test
"""
    write(stack, CONF.with_name("slurmdbd.conf"), settings)
    return f"""AccountingStorageType=accounting_storage/slurmdbd
AccountingStorageHost=127.0.0.1
AccountingStoragePort={own_port}
AccountingStoragePass={folder}/munge
AccountingStorageEnforce=associations,limits
EnforcePartLimits=ALL
"""


@contextmanager
def slurm_cluster(nodes=1, account=None):
    """The nodes share two cores. With an `account`, jobs must be charged to it."""
    need(shutil.which("sbatch") and os.geteuid() == 0, "needs slurm-wlm and munge, and root")
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        folder.chmod(0o755)
        (folder / "key").write_bytes(os.urandom(128))
        (folder / "key").chmod(0o600)
        files = {"socket": "munge", "key-file": "key", "pid-file": "munge.pid", "seed-file": "seed"}
        options = [f"--{option}={folder / name}" for option, name in files.items()]
        stack.enter_context(daemon("munged", "--foreground", "--force", *options))
        wait_for((folder / "munge").exists, "munged")
        host, names = socket.gethostname().split(".")[0], [f"node{n}" for n in range(nodes)]
        each = f"NodeHostname={host} NodeAddr=127.0.0.1 CPUs={2 // nodes} RealMemory=16000"
        settings = f"""ClusterName=test
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={free_port()}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket={folder}/munge
SlurmUser=root
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool-%n
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/%n.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_Core_Memory
SlurmdParameters=config_overrides
MinJobAge=3600
"""
        settings += database(stack, folder, host) if account else ""
        settings += "".join(f"NodeName={name} Port={free_port()} {each}\n" for name in names)
        settings += "PartitionName=main Nodes=ALL Default=YES State=UP\n"
        write(stack, CONF, settings + "PartitionName=chosen Nodes=ALL State=UP MaxTime=3\n")
        if account:
            stack.enter_context(daemon("slurmdbd", "-D"))
            add = "sacctmgr", "--immediate", "add"
            wait_for(lambda: "test" in ask(*add, "cluster", "test"), "slurmdbd")
            ask(*add, "account", account)
            ask(*add, "user", "root", f"account={account}")
        stack.enter_context(daemon("slurmctld", "-D"))
        for name in names:
            stack.enter_context(daemon("slurmd", "-D", "-N", name))
        states = "sinfo", "--noheader", "--Node", "--partition=main", "--format=%t"
        wait_for(lambda: ask(*states).split() == ["idle"] * nodes, "the nodes")
        yield
