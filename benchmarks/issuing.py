"""Issuing a revision with all its files on a running server, against the plain table."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.common import Figure, database_url, plan_of, seconds, serving
from benchmarks.documents import ROUNDS, against_plain, project_list
from benchmarks.live import stored


def measure(folder: Path) -> Iterator[Figure]:
    plans, url = [plan_of(project_list()) for _ in range(ROUNDS)], database_url(folder)
    stored(url, *plans)
    with serving(url) as client:
        paths = (f"/projects/{plan.project.id}/revisions" for plan in plans)
        taken = min(seconds(partial(client.request, path, {"name": "A"})) for path in paths)
    yield against_plain("issuing, all files", taken, 1)
