"""A project for several planners, and clients that save into it as the pages do."""

import http.client
from types import SimpleNamespace
from urllib.parse import urlencode

from app.catalog.catalog import builtin_catalog
from app.sizing.model import Pipe, Plan, Project, Section, SectionPlan
from app.sizing.starters import START_CLIMATE
from app.store import history
from app.store.projects import create_project
from app.store.tree import load_tree
from tests.support.office import sign_in


def shared_plan(database, sections=1):
    entries = tuple(
        SectionPlan(
            Section(name=f"Zone {n}", **START_CLIMATE), (Pipe(tag="L01", dn=50, length_m=10),)
        )
        for n in range(1, sections + 1)
    )
    plan = Plan(Project(name="Kühlhaus"), builtin_catalog(), entries)
    create_project(database, plan, "")
    return plan


def planner(server, name):
    return sign_in(server.client(timeout=120), name)


class Typist:
    """A signed-in planner who only posts forms. httpx takes a fifth of a save's time for that."""

    def __init__(self, server, name):
        client = planner(server, name)
        self._headers = {
            "Cookie": "; ".join(f"{key}={value}" for key, value in client.cookies.items()),
            "X-CSRF-Token": client.headers["X-CSRF-Token"],
            "Content-Type": "application/x-www-form-urlencoded",
        }
        client.close()
        self._connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=120)
        self.close = self._connection.close

    def post(self, url, data, headers):
        self._connection.request("POST", url, urlencode(data).encode(), self._headers | headers)
        answer = self._connection.getresponse()
        return SimpleNamespace(status_code=answer.status, text=answer.read().decode())


def stored(database, project_id):
    """The project, and its changed fields from the first to the last."""
    with database.read() as connection:
        entries = [entry for entry in history.entries(connection, project_id) if entry.field]
        return load_tree(connection, project_id), sorted(entries, key=lambda e: e.revision)
