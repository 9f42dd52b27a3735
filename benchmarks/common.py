"""Made-up buildings, a server, and the clock."""

import random
import socket
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from http.client import HTTPConnection
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlencode

from app.catalog.catalog import builtin_catalog
from app.exchange.lists.choices import Choices
from app.exchange.lists.files import pasted_table
from app.exchange.lists.reading import interpret
from app.sizing.model import Plan, Project

KALTPLAN = [sys.executable, "-m", "app.cli"]
PATIENCE_S = 3600
SMALL = "--small" in sys.argv
"""A trial of the parts on documents, at a tenth of their size. Its figures mean nothing."""
_DNS = (15, 20, 25, 32, 40, 50, 65, 80, 100, 125, 150, 200)
_CONDITIONS = ((6, 25, 80), (6, 20, 60), (6, 24, 65), (-8, 22, 70), (-20, 20, 60))
_HEADER = "Leitung;System;Ort;Mediumtemperatur;Lufttemperatur;Luftfeuchte;DN;Länge"
_FITTINGS = ";Bogen;Abzweiger;Reduktionen;Flansche;Armaturen"


class Figure(NamedTuple):
    label: str
    value: float
    bound: float
    detail: str
    at_least: bool = False

    @property
    def met(self) -> bool:
        return self.value >= self.bound if self.at_least else self.value <= self.bound

    def __str__(self) -> str:
        target = f"{'≥' if self.at_least else '≤'} {self.bound:.4g}"
        verdict = "met" if self.met else "MISSED"
        return f"{self.label:<52}{self.value:>8.2f}  {target:<8}{verdict:<8}{self.detail}"


def pipe_list(pipes: int, sections: int) -> str:
    """Twelve sizes in five conditions, with all kinds of fittings; the same on every call."""
    chance, lines = random.Random(1), [_HEADER + _FITTINGS]
    for number in range(pipes):
        section = number * sections // pipes
        where = f"L{number}", f"Anlage {section % 5}", f"Zone {section}", *_CONDITIONS[section % 5]
        fittings = (chance.randint(0, most) for most in (8, 3, 1, 2, 2))
        row = *where, chance.choice(_DNS), chance.randint(10, 600) / 10, *fittings
        lines.append(";".join(map(str, row)))
    return "\n".join(lines)


def scaled(count: int) -> int:
    return count // 10 if SMALL else count


def plan_of(listed: str) -> Plan:
    plans = interpret(pasted_table(listed), Choices(), builtin_catalog()).plans
    pipes = sum(len(one.pipes) for one in plans)
    assert pipes == listed.count("\n")
    return Plan(Project(name=f"{pipes} pipes"), builtin_catalog(), plans)


def building(pipes: int, sections: int) -> Plan:
    return plan_of(pipe_list(pipes, sections))


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def p95(times: list[float]) -> float:
    return statistics.quantiles(times, n=20)[-1]


class Client:
    """A bare HTTP client, so that its own time does not flatter a ratio."""

    def __init__(self, port: int, server_pid: int = 0) -> None:
        self.port, self.server_pid = port, server_pid
        self._connection = HTTPConnection("127.0.0.1", port, timeout=PATIENCE_S)

    def reconnect(self) -> None:
        """After a pause, in which the server may have closed the connection."""
        self._connection.close()

    def request(self, path: str, form: Mapping[str, object] | None = None) -> bytes:
        if form is None:
            self._connection.request("GET", path)
        else:
            headers = {"Content-Type": "application/x-www-form-urlencoded", "HX-Request": "true"}
            self._connection.request("POST", path, urlencode(form).encode(), headers)
        answer = self._connection.getresponse()
        body = answer.read()
        assert answer.status == 200, (path, answer.status, body[:300])
        return body


def database_url(folder: Path, name: str = "bench") -> str:
    return f"sqlite:///{folder / name}.sqlite3"


@contextmanager
def serving(url: str) -> Iterator[Client]:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    command = [*KALTPLAN, "serve", "--port", str(port), "--database", url]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as server:
        try:
            for _ in range(600):
                try:
                    socket.create_connection(("127.0.0.1", port)).close()
                    break
                except OSError:
                    time.sleep(0.1)
            yield Client(port, server.pid)
        finally:
            server.kill()
