"""A real `kaltplan serve` process on loopback."""

import multiprocessing
import os
import socket
import ssl
import sys
import time

import httpx

KALTPLAN = [sys.executable, "-m", "app.cli"]
_FORKS = multiprocessing.get_context("forkserver")
_FORKS.set_forkserver_preload([__name__, "tests.support.preloaded"])
# Plain HTTP needs no certificates, and loading them takes longer than a request.
_NO_CERTIFICATES = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)


def _run(*arguments):
    # Only the fork server pays for this import.
    from tests.support import preloaded

    preloaded.run(*arguments)


class Forked:
    """The `kaltplan` command in a process of its own, with the methods of a `Popen`."""

    def __init__(self, *arguments, pdfs=True):
        self._process = _FORKS.Process(
            target=_run, args=(arguments, dict(os.environ), pdfs), daemon=True
        )
        self._process.start()
        self.pid = self._process.pid
        self.kill, self.terminate = self._process.kill, self._process.terminate

    def poll(self):
        return self._process.exitcode

    def wait(self, timeout=None):
        self._process.join(timeout)
        return self.poll()


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


class Server:
    def __init__(self, database_url, pdfs=True):
        self.database_url, self._pdfs = database_url, pdfs
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.process = None

    def start(self, wait=True):
        options = ["--port", str(self.port), "--database", self.database_url]
        self.process = Forked("serve", *options, pdfs=self._pdfs)
        return self.wait() if wait else self

    def wait(self):
        deadline = time.monotonic() + 90
        while time.monotonic() < deadline and self.process.poll() is None:
            try:
                socket.create_connection(("127.0.0.1", self.port)).close()
            except OSError:
                time.sleep(0.02)
            else:
                with self.client() as client:
                    assert client.get("/healthz").status_code == 200
                return self
        raise AssertionError(f"the server did not start (exit code {self.process.poll()})")

    def client(self, timeout=60):
        options = {"timeout": timeout, "trust_env": False, "verify": _NO_CERTIFICATES}
        return httpx.Client(base_url=self.url, **options)

    def kill(self):
        self.process.kill()
        self.process.wait()
