"""A step's live update while the same server makes a long PDF, against the same without."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from benchmarks.common import Client, Figure, building, database_url, p95, seconds, serving
from benchmarks.live import Typist, stored

ROUNDS = 2
QUIET_UPDATES = 200


def measure(folder: Path) -> Iterator[Figure]:
    small, url = building(20, 1), database_url(folder)
    printed = {"tender": building(1000, 20), "proof": building(100, 2)}
    stored(url, small, *printed.values())
    quiet: list[float] = []
    busy: list[float] = []
    with serving(url) as client, ThreadPoolExecutor(1) as other_user:
        update = partial(Typist(client, small).type, "1")
        for _ in range(20):
            update()
        # In turns, and from each PDF's request to its last byte.
        for _ in range(ROUNDS):
            for name, plan in printed.items():
                quiet += [seconds(update) for _ in range(QUIET_UPDATES)]
                path = f"/projects/{plan.project.id}/{name}.pdf"
                pdf = other_user.submit(Client(client.port).request, path)
                while not pdf.done():
                    busy.append(seconds(update))
                assert pdf.result().startswith(b"%PDF")
    ms, quiet_ms = 1000 * p95(busy), 1000 * p95(quiet)
    detail = f"{ms:.1f} against {quiet_ms:.1f} ms, slowest {1000 * max(busy):.0f} ms"
    yield Figure("live update while a PDF renders / without, p95", ms / quiet_ms, 2, detail)
