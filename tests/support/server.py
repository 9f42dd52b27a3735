"""A real `kaltplan serve` process on loopback."""

import socket
import subprocess
import sys
import time

import httpx

KALTPLAN = [sys.executable, "-m", "app.cli"]


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


class Server:
    def __init__(self, database_url):
        self.database_url = database_url
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.process = None

    def start(self, wait=True):
        options = ["--port", str(self.port), "--database", self.database_url]
        self.process = subprocess.Popen([*KALTPLAN, "serve", *options], stdout=subprocess.DEVNULL)
        return self.wait() if wait else self

    def wait(self):
        deadline = time.monotonic() + 90
        while time.monotonic() < deadline and self.process.poll() is None:
            try:
                socket.create_connection(("127.0.0.1", self.port)).close()
            except OSError:
                time.sleep(0.05)
            else:
                with self.client() as client:
                    assert client.get("/healthz").status_code == 200
                return self
        raise AssertionError(f"the server did not start (exit code {self.process.poll()})")

    def client(self):
        return httpx.Client(base_url=self.url, timeout=60, trust_env=False)

    def kill(self):
        self.process.kill()
        self.process.wait()
