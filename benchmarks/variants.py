"""The variants of a section with 20 pipes, against a live update of its step 2."""

import statistics
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.common import Figure, building, database_url, seconds, serving
from benchmarks.live import Typist, stored

ROUNDS = 20


def measure(folder: Path) -> Iterator[Figure]:
    plan, url = building(20, 1), database_url(folder)
    stored(url, plan)
    page = f"/projects/{plan.project.id}/sections/{plan.sections[0].section.id}/variants"
    with serving(url) as client:
        # Each update changes the climate, so no round can use the work of the one before.
        works = partial(Typist(client, plan).type, "2"), partial(client.request, page)
        rounds = [[seconds(work) for work in works] for _ in range(ROUNDS + 3)]
    plain_ms, ms = (1000 * statistics.median(times) for times in zip(*rounds[3:], strict=True))
    detail = f"{ms:.1f} against {plain_ms:.1f} ms"
    yield Figure("variants of 20 pipes / live update of step 2", ms / plain_ms, 5, detail)
