"""A step's live update, with its save, against the new-project form of the same server."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from app.sizing.model import Plan
from app.store.migrate import open_database
from app.store.projects import create_project
from benchmarks.common import Client, Figure, building, database_url, p95, seconds, serving

TRIVIAL_PAGE = "/projects/new"
ROUNDS = 300
NOISE = 1.1
"""What "no slower" allows for."""


class Typist:
    """Changes the humidity of a project's first section, to another value each time."""

    def __init__(self, client: Client, plan: Plan) -> None:
        section = plan.sections[0].section
        self._client, self._value, self._revision = client, section.rh_percent, 1
        self._url = f"/projects/{plan.project.id}/sections/{section.id}/step"
        self._name = f"section.{section.id}.rh_percent"

    def type(self, step: str) -> None:
        value = 50 + self._revision % 2999 / 100
        form = {self._name: f"{value:.2f}", f"seen:{self._name}": self._value}
        self._client.request(f"{self._url}/{step}", form | {"revision": self._revision})
        self._value, self._revision = round(value, 2), self._revision + 1


def stored(url: str, *plans: Plan) -> None:
    database = open_database(url)
    for plan in plans:
        create_project(database, plan, "")
    database.close()


def measure(folder: Path) -> Iterator[Figure]:
    small, large, url = building(20, 1), building(10_000, 500), database_url(folder)
    stored(url, small, large)
    with serving(url) as client:
        alone, among = Typist(client, small), Typist(client, large)
        works = {step: partial(alone.type, step) for step in "1234"}
        works |= {"large": partial(among.type, "1"), "page": partial(client.request, TRIVIAL_PAGE)}
        # In turns, so that a busy moment of the machine hits all alike.
        rounds = [{name: seconds(work) for name, work in works.items()} for _ in range(ROUNDS + 20)]
    ms = {name: 1000 * p95([one[name] for one in rounds[20:]]) for name in works}
    for step in "1234":
        detail = f"{ms[step]:.1f} against {ms['page']:.1f} ms"
        yield Figure(
            f"live update of step {step} / trivial page, p95", ms[step] / ms["page"], 5, detail
        )
    detail = f"{ms['large']:.1f} against {ms['1']:.1f} ms"
    yield Figure(
        "live update among 10,000 pipes / among 20, p95", ms["large"] / ms["1"], NOISE, detail
    )
