"""The start page with 5,000 projects against 100."""

import statistics
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from sqlalchemy import insert

from app.sizing.model import Project
from app.store.change import listing
from app.store.migrate import open_database
from app.store.models import ProjectRow, now
from benchmarks.common import Figure, database_url, seconds, serving


def _filled(folder: Path, count: int) -> str:
    """The list reads only this table, so the projects need no parts."""
    url = database_url(folder, str(count))
    projects = [
        Project(name=f"Bürohaus {n}", number=f"P-{n}", client=f"Bau {n % 50} AG")
        for n in range(count)
    ]
    same = {"revision": 1, "changed_by": "", "state": "active"}
    database = open_database(url)
    with database.write() as connection:
        rows = [listing(p) | same | {"id": p.id, "changed_at": now()} for p in projects]
        connection.execute(insert(ProjectRow), rows)
    database.close()
    return url


def measure(folder: Path) -> Iterator[Figure]:
    with serving(_filled(folder, 100)) as few, serving(_filled(folder, 5000)) as many:
        for label, path in (("project list", "/"), ("project search", "/?q=haus+1")):
            rounds = [[seconds(partial(c.request, path)) for c in (few, many)] for _ in range(200)]
            small, large = (1000 * statistics.median(times) for times in zip(*rounds, strict=True))
            yield Figure(
                f"{label}, 5,000 / 100", large / small, 2, f"{large:.1f} against {small:.1f} ms"
            )
