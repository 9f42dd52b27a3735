"""Import, sizing, overview and export of 10,000 pipes against 1,000, each in a new process."""

import multiprocessing
import resource
import sys
import time
import tracemalloc
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

from fastapi.testclient import TestClient
from sqlalchemy import event

from app.sizing.section.steps import size_project
from app.store.imports import import_project
from app.store.tree import load_tree
from app.web.application import create_app
from app.web.collector import calm_collector
from app.web.settings import Settings
from benchmarks.common import Figure, building, database_url

SECTIONS = 20
EXPORTS = ("tender.xlsx", "tender.x83", "pipes.xlsx", "pipes.csv", "project.kaltplan")


class Cost(NamedTuple):
    seconds: float
    allocated_mb: float
    queries: int


def _run(folder: Path, pipes: int) -> tuple[dict[str, Cost], float]:
    """Each stage's cost, and the most memory that the whole process has held."""
    app = create_app(Settings(database_url=database_url(folder, str(pipes))))
    database, client = app.state.database, TestClient(app, base_url="http://localhost")
    calm_collector()
    queries: list[None] = []
    event.listen(database.engine, "before_cursor_execute", lambda *_: queries.append(None))
    ids: list[str] = []

    def take_in() -> None:
        plan = building(pipes, SECTIONS)
        import_project(database, plan, "")
        ids.append(plan.project.id)

    def size() -> None:
        with database.read() as connection:
            assert size_project(load_tree(connection, ids[0]).plan()).pipe_count == pipes

    def fetch(*tails: str) -> None:
        for tail in tails:
            client.get(f"/projects/{ids[0]}{tail}").raise_for_status()

    stages: dict[str, Callable[[], None]] = {
        "import": take_in,
        "sizing": size,
        "overview": lambda: fetch(""),
        "export": lambda: fetch(*(f"/{name}" for name in EXPORTS)),
    }
    timed = {}
    for name, stage in stages.items():
        times = []
        for _ in range(3):
            queries.clear()
            start = time.perf_counter()
            stage()
            times.append(time.perf_counter() - start)
        timed[name] = min(times), len(queries)
    resident = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    costs = {}
    for name, stage in stages.items():
        tracemalloc.start()
        stage()
        costs[name] = Cost(
            timed[name][0], tracemalloc.get_traced_memory()[1] / 2**20, timed[name][1]
        )
        tracemalloc.stop()
    return costs, resident / (2**20 if sys.platform == "darwin" else 2**10)


def measure(folder: Path) -> Iterator[Figure]:
    runs = []
    for pipes in (1000, 10_000):
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            runs.append(pool.submit(_run, folder, pipes).result())
    (small, _), (large, resident_mb) = runs
    for name in small:
        for what, bound, few, many in zip(
            Cost._fields, (12, 12, 1), small[name], large[name], strict=True
        ):
            yield Figure(
                f"{name}, 10,000 / 1,000 pipes: {what}",
                many / few,
                bound,
                f"{many:.3g} against {few:.3g}",
            )
    yield Figure("most memory of the process, MB", resident_mb, 500, "10,000 pipes")
