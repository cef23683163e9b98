"""A process that pays for each import once, and forks a copy of itself for every local job.

`client.py` is what a job's shell runs. It hands over its arguments, folder, environment and
standard streams, so that a job behaves as if it had been started afresh. Nothing outlives a run:
the server ends when Snakemake does, however that ends, and a job ends when its client does.
"""

import ast
import atexit
import contextlib
import gc
import marshal
import os
import runpy
import select
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import threading
import traceback
from functools import cache
from pathlib import Path
from typing import Any, NoReturn

# Snakemake sets these to 1 for a job, but NumPy reads them when it is imported.
_ONE_THREAD = {f"{name}_NUM_THREADS": "1" for name in ("OMP", "OPENBLAS", "GOTO", "MKL", "NUMEXPR")}
# glibc would hand each large array back to the kernel, and fault the next one in page by page.
_MALLOC = {"MALLOC_MMAP_THRESHOLD_": str(2**25), "MALLOC_TRIM_THRESHOLD_": str(2**27)}


def start(python: list[str], environment: dict[str, str]) -> str | None:
    """The address of a new server, or None where jobs must start afresh."""
    if sys.platform != "linux":  # macOS's system libraries are not safe across a fork
        return None
    folder = tempfile.mkdtemp(prefix="mprasweep-")  # only its owner can enter it
    with socket.socket(socket.AF_UNIX) as listener:
        try:
            listener.bind(address := f"{folder}/jobs")
        except OSError:  # the path is too long for a socket, or the disk holds none
            shutil.rmtree(folder)
            return None
        listener.listen(socket.SOMAXCONN)
        server = subprocess.Popen(
            [*python, __file__, str(listener.fileno())],
            stdin=subprocess.PIPE,
            pass_fds=[listener.fileno()],
            env=_MALLOC | os.environ | environment | _ONE_THREAD,
        )
    atexit.register(server.communicate)  # closes its input, and waits for it
    return address


def serve(listener: socket.socket) -> None:
    """Until standard input closes."""
    jobs: set[int] = set()
    news, tell = os.pipe()  # on which jobs name the modules of ours that they had to import
    os.set_blocking(tell, False)
    try:
        while sys.stdin not in (ready := select.select([listener, news, sys.stdin], [], [])[0]):
            jobs -= {job for job in jobs if os.waitpid(job, os.WNOHANG)[0]}
            if news in ready:
                _preload(os.read(news, 2**16).decode())
                continue
            with listener.accept()[0] as client, contextlib.suppress(OSError, EOFError):
                _, streams, _, _ = socket.recv_fds(client, 1, 3)
                request = marshal.load(client.makefile("rb"))
                _preload(Path(request["argv"][0]).read_text(encoding="utf-8"))
                if not (job := os.fork()):
                    listener.close()
                    _work(client, streams, request, tell)
                jobs.add(job)
                for stream in streams:
                    os.close(stream)
    finally:
        shutil.rmtree(Path(listener.getsockname()).parent, ignore_errors=True)
        for job in jobs:
            os.kill(job, signal.SIGKILL)
            os.waitpid(job, 0)


@cache
def _preload(source: str) -> None:
    """Runs the imports in some code. If one fails, the job will meet that again and report it."""
    gc.disable()
    with contextlib.suppress(Exception):
        statements = ast.parse(source).body
        imports = [each for each in statements if isinstance(each, ast.Import | ast.ImportFrom)]
        exec(compile(ast.Module(list(imports), []), "<imports>", "exec"), {})
        for name in ("mprasweep.sweep.cube.reading", "mprasweep.plots.page"):
            if name in sys.modules:
                sys.modules[name].warm_up()
        if schema := sys.modules.get("mprasweep.schema.scenario"):
            schema.Scenario.model_rebuild()  # its validator is otherwise built on first use
    gc.freeze()  # or every job would copy the pages of all these objects as it collects
    gc.enable()


def _work(
    client: socket.socket, streams: list[int], request: dict[str, Any], tell: int
) -> NoReturn:
    status, known = 1, set(sys.modules)
    try:
        threading.Thread(target=_end_with, args=[client], daemon=True).start()
        for number, stream in enumerate(streams):
            os.dup2(stream, number)
        os.chdir(request["folder"])
        os.environ.clear()
        os.environ.update(request["environment"])
        if "numpy.random" in sys.modules:  # users' code would draw the same numbers in every job
            sys.modules["numpy.random"].seed()
        sys.argv = request["argv"]
        runpy.run_path(sys.argv[0], run_name="__main__")
        status = 0
    except SystemExit as stop:
        if isinstance(stop.code, str):
            print(stop.code, file=sys.stderr)
        else:
            status = int(stop.code or 0) % 256
    except Exception:
        traceback.print_exc()
    finally:
        with contextlib.suppress(OSError):
            sys.stdout.flush()
            sys.stderr.flush()
            new = [name for name in sys.modules.keys() - known if name.startswith("mprasweep.")]
            os.write(tell, "".join(f"import {name}\n" for name in sorted(new)).encode())
        with contextlib.suppress(OSError):
            client.sendall(bytes([status]))
        os._exit(status)


def _end_with(client: socket.socket) -> None:
    with contextlib.suppress(OSError):
        client.recv(1)
    os._exit(1)


if __name__ == "__main__":
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with contextlib.suppress(KeyboardInterrupt):
        serve(socket.socket(fileno=int(sys.argv[1])))
