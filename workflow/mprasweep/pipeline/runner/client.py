"""`python -IS client.py ADDRESS SCRIPT ARGUMENTS` has the server of `server.py` run a script.

It starts once for every job, so it imports next to nothing.
"""

import marshal
import os
import socket
import sys

if __name__ == "__main__":
    _, address, *argv = sys.argv
    request = {"argv": argv, "folder": os.getcwd(), "environment": dict(os.environ)}  # noqa: PTH109
    with socket.socket(socket.AF_UNIX) as server:
        try:
            server.connect(address)
            socket.send_fds(server, [b"\0"], [0, 1, 2])
            server.sendall(marshal.dumps(request))
        except OSError:  # the server is gone; the job can do without
            alone = __file__.replace("client.py", "alone.py")
            os.execv(sys.executable, [sys.executable, "-P", alone, *argv])
        try:
            status = server.recv(1)
        except (OSError, KeyboardInterrupt):
            sys.exit(130)
    sys.exit(status[0] if status else "error: the job was killed; perhaps it ran out of memory")
