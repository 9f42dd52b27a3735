"""`kaltplan tender`, and the example's tender from a server, against the plain table."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from app.catalog.catalog import builtin_catalog
from app.sizing.example import example_plan
from app.sizing.section.steps import size_project
from app.tender.build import build_tender
from app.tender.specification import Terms
from app.text.words import words
from benchmarks.common import Figure, database_url, plan_of, serving
from benchmarks.documents import against_plain, best, command_for, project_list, run
from benchmarks.live import stored


def measure(folder: Path) -> Iterator[Figure]:
    listed = project_list(five_systems=True)
    plan = plan_of(listed)
    systems = build_tender(size_project(plan), {}, Terms()).systems
    assert len(systems) == min(5, len(plan.sections))
    taken = best(partial(run, command_for("tender", listed, folder)))
    yield against_plain("tender with five systems, command", taken, 0.33)

    example, url = example_plan(builtin_catalog(), words()), database_url(folder)
    stored(url, example)
    with serving(url) as client:
        fetch = partial(client.request, f"/projects/{example.project.id}/tender.pdf")
        assert fetch().startswith(b"%PDF")
        taken = best(fetch)
    yield against_plain("the example's tender, server", taken, 0.1)
