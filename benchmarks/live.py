"""A step's live update, with its save, against the new-project form of the same server."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from app.catalog.entries import Name
from app.catalog.years import ClimateYear, Hours
from app.sizing.model import Plan
from app.store.migrate import open_database
from app.store.projects import create_project
from benchmarks.common import Client, Figure, building, database_url, p95, seconds, serving

TRIVIAL_PAGE = "/projects/new"
ROUNDS = 300
NOISE = 1.1
"""What "no slower" allows for."""


class Typist:
    """Changes a field of a project's first section, to another value each time."""

    def __init__(
        self, client: Client, plan: Plan, field: str = "rh_percent", low: int = 50, span: int = 30
    ) -> None:
        self._low, self._span = low, span
        section = plan.sections[0].section
        self._client, self._value, self._revision = client, getattr(section, field), 1
        self._url = f"/projects/{plan.project.id}/sections/{section.id}/step"
        self._name = f"section.{section.id}.{field}"

    def type(self, step: str) -> None:
        value = self._low + self._revision % (100 * self._span - 1) / 100
        form = {self._name: f"{value:.2f}", f"seen:{self._name}": self._value}
        self._client.request(f"{self._url}/{step}", form | {"revision": self._revision})
        self._value, self._revision = round(value, 2), self._revision + 1


def with_year(plan: Plan) -> Plan:
    """Under a made-up lowland year: a seasonal and a daily swing, and humid nights."""
    hour, chance = np.arange(8760), np.random.default_rng(1)
    season, day = -np.cos(2 * np.pi * (hour - 400) / 8760), -np.cos(2 * np.pi * (hour - 3) / 24)
    air_c = 10 + 9 * season + 4 * day + chance.normal(0, 3, 365).repeat(24)
    rh_percent = (75 - 6 * season - 14 * day + chance.normal(0, 7, 8760)).clip(20, 100)
    hours = Hours(np.datetime64("2001-01-01T00") + hour, air_c, rh_percent)
    year = ClimateYear.of(Name(de="Jahr"), "", "year.csv", hours, dated=False)
    (entry,) = plan.sections
    section = entry.section.model_copy(update={"climate_year": "year", "wet_hours_allowed": 200})
    catalog = plan.catalog.with_entries({("years", "year"): year})
    return replace(plan, catalog=catalog, sections=(replace(entry, section=section),))


def stored(url: str, *plans: Plan) -> None:
    database = open_database(url)
    for plan in plans:
        create_project(database, plan, "")
    database.close()


def measure(folder: Path) -> Iterator[Figure]:
    small, large, url = building(20, 1), building(10_000, 500), database_url(folder)
    yearly = with_year(building(20, 1))
    stored(url, small, large, yearly)
    with serving(url) as client:
        alone, among = Typist(client, small), Typist(client, large)
        works = {step: partial(alone.type, step) for step in "1234"}
        works |= {"large": partial(among.type, "1"), "page": partial(client.request, TRIVIAL_PAGE)}
        works["year"] = partial(Typist(client, yearly, "medium_c", 3, 4).type, "2")
        # In turns, so that a busy moment of the machine hits all alike.
        rounds = [{name: seconds(work) for name, work in works.items()} for _ in range(ROUNDS + 20)]
    ms = {name: 1000 * p95([one[name] for one in rounds[20:]]) for name in works}
    for step in "1234":
        detail = f"{ms[step]:.1f} against {ms['page']:.1f} ms"
        yield Figure(
            f"live update of step {step} / trivial page, p95", ms[step] / ms["page"], 5, detail
        )
    detail = f"{ms['year']:.1f} against {ms['2']:.1f} ms"
    yield Figure(
        "live update of step 2, year / typed climate, p95", ms["year"] / ms["2"], 2, detail
    )
    detail = f"{ms['large']:.1f} against {ms['1']:.1f} ms"
    yield Figure(
        "live update among 10,000 pipes / among 20, p95", ms["large"] / ms["1"], NOISE, detail
    )
