"""The readers' workers as forks of a process that has imported what they need.

Each is still a process of its own under `app.workers`' limits; only its start costs less. Servers
and tests/test_workers.py start them the real way.
"""

import gc
import importlib
import json
import os
import runpy
import signal
import socket
import subprocess
import sys
import threading
from contextlib import ExitStack, closing, contextmanager, suppress


def _work(arguments, cwd, pipes):
    for number, pipe in enumerate(pipes):
        os.dup2(pipe, number)
        os.close(pipe)
    os.chdir(cwd)
    flag, *sys.argv = arguments
    if flag == "-m":
        sys.modules.pop(sys.argv[0], None)
    (runpy.run_module if flag == "-m" else runpy.run_path)(sys.argv[0], run_name="__main__")
    sys.exit()


def _serve(orders):
    """For each order, one fork does the work and another reports its id and its status."""
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    while (order := socket.recv_fds(orders, 65_536, 4))[0]:
        *pipes, report = order[1]
        if os.fork() == 0:
            signal.signal(signal.SIGCHLD, signal.SIG_DFL)
            if (pid := os.fork()) == 0:
                _work(*json.loads(order[0]), pipes)
            for pipe in pipes:
                os.close(pipe)
            os.write(report, b"%d\n" % pid)
            os.write(report, b"%d\n" % os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1]))
            os._exit(0)
        for pipe in order[1]:
            os.close(pipe)


class _Fork:
    """What `app.workers` uses of a `Popen`."""

    def __init__(self, orders, arguments, cwd, stack):
        (job, stdin), *outputs = (os.pipe() for _ in range(4))
        theirs = [job, *(write for _, write in outputs)]
        socket.send_fds(orders, [json.dumps([arguments, os.fspath(cwd or ".")]).encode()], theirs)
        for pipe in theirs:
            os.close(pipe)
        self.stdin = stack.enter_context(os.fdopen(stdin, "wb"))
        self.stdout, self.stderr, self._report = (
            stack.enter_context(os.fdopen(read, "rb")) for read, _ in outputs
        )
        self.args, self.pid, self.returncode = arguments, int(self._report.readline()), None
        self._waiting = threading.Lock()

    def wait(self):
        with self._waiting:
            if self.returncode is None:
                self.returncode = int(self._report.readline())
        return self.returncode

    def kill(self):
        if self.returncode is None:
            with suppress(ProcessLookupError):
                os.kill(self.pid, signal.SIGKILL)


class Forks(ExitStack):
    """`preloads` has, by a piece of a worker's name, the modules to import for it."""

    def __init__(self, started, preloads):
        super().__init__()
        self._started, self._preloads, self._orders = started, preloads, {}

    def _parent(self, kind):
        if kind not in self._orders:
            ours, theirs = socket.socketpair(type=socket.SOCK_SEQPACKET)
            command = [sys.executable, "-P", __file__, str(theirs.fileno()), *self._preloads[kind]]
            with theirs:
                self.enter_context(subprocess.Popen(command, pass_fds=[theirs.fileno()]))
            self._orders[kind] = self.enter_context(closing(ours))
        return self._orders[kind]

    @contextmanager
    def started(self, *arguments, cwd=None, log=None):
        kind = next((kind for kind in self._preloads if kind in arguments[1]), None)
        with ExitStack() as stack:
            if kind is None or sys.platform != "linux":
                yield stack.enter_context(self._started(*arguments, cwd=cwd, log=log))
                return
            fork = _Fork(self._parent(kind), arguments, cwd, stack)
            stack.callback(fork.wait)
            stack.callback(fork.kill)
            yield fork


if __name__ == "__main__":
    for name in sys.argv[2:]:
        importlib.import_module(name)
    gc.freeze()
    _serve(socket.socket(fileno=int(sys.argv[1])))
