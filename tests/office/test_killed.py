"""The server is killed 20 times while a write is under way."""

import contextlib
import itertools
import sqlite3
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import httpx
import sqlalchemy as sa
from lxml import html

from app.store.models import ChangeRow, PartRow
from app.store.projects import list_projects
from tests.support.imports import HEADER
from tests.support.office import add_accounts
from tests.support.pages import save
from tests.support.planners import planner, shared_plan, stored

ROUNDS, PIPES, MOST_SAVES = 20, 600, 500
LIST = "\n".join((HEADER, *(f"P{n};KW;Raum {n % 3};6;50;1" for n in range(PIPES))))
WRITERS = sa.text(
    "SELECT count(*) FROM pg_stat_activity"
    " WHERE datname = current_database() AND backend_xid IS NOT NULL"
)


def is_writing(database):
    if not database.is_sqlite:
        with database.read() as connection:
            return connection.scalar(WRITERS) > 0
    with contextlib.closing(sqlite3.connect(database.engine.url.database, timeout=0)) as probe:
        try:
            probe.execute("BEGIN IMMEDIATE")
        except sqlite3.OperationalError:
            return True
    return False


def until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.001)


def confirmation(client, url):
    preview = html.fromstring(client.post(url, files={"file": ("Haus.csv", LIST.encode())}).text)
    form = dict(preview.get_element_by_id("import").getparent().form_values())
    return form | {"fill.ambient_c": "25", "fill.rh_percent": "60", "act": "confirm"}


def count(database, table, project_id, **where):
    query = sa.select(sa.func.count()).select_from(table).filter_by(project_id=project_id, **where)
    with database.read() as connection:
        return connection.scalar(query)


def test_what_was_acknowledged_is_there_and_no_import_is_half_made(database, database_url, serve):
    add_accounts(database, "planner")
    plan = shared_plan(database, 2)
    home = f"/projects/{plan.project.id}"
    server = serve(database_url)
    client = planner(server, "planner")
    as_new = confirmation(client, "/import")
    as_addition = confirmation(client, f"/projects/{shared_plan(database).project.id}/import")
    numbers, acknowledged, imports = itertools.count(), [], []

    def type_on(section, stop):
        seen = section.room
        with contextlib.suppress(httpx.TransportError):
            for _ in range(MOST_SAVES):
                value = str(next(numbers))
                edits = {f"section.{section.id}.room": (seen, value)}
                assert save(client, f"{home}/save", edits)[0] == 200
                acknowledged.append(seen := value)
                if stop.is_set():
                    break

    def confirm(url, form):
        with contextlib.suppress(httpx.TransportError):
            assert client.post(url, data=form).status_code == 303
            return True
        return False

    def one_round(number, pool):
        """Even rounds end in an import's transaction, odd ones in whichever is open."""
        stop, before, name = threading.Event(), len(acknowledged), f"Import {number:02}"
        sections = stored(database, plan.project.id)[0].plan().sections
        target = shared_plan(database).project.id if number % 4 >= 2 else None
        typists = [pool.submit(type_on, entry.section, stop) for entry in sections]
        until(lambda: len(acknowledged) >= before + 3 or any(t.done() for t in typists))
        if number % 2 == 0:
            stop.set()
            until(lambda: all(typist.done() for typist in typists))
        if target:
            importing = pool.submit(confirm, f"/projects/{target}/import", as_addition)
        else:
            importing = pool.submit(confirm, "/import", as_new | {"project.name": name})
        if number in (1, 3):
            importing.result()
        time.sleep(number % 2 * number * 0.004)
        until(lambda: is_writing(database) or (importing.done() and number % 2 == 0))
        time.sleep(number // 4 * 0.003)
        server.kill()
        for typist in typists:
            typist.result()
        imports.append((name, target, importing.result()))
        server.start()

    with contextlib.closing(client), ThreadPoolExecutor(3) as pool:
        for number in range(ROUNDS):
            one_round(number, pool)
        assert client.get(home).status_code == 200

    tree, entries = stored(database, plan.project.id)
    assert len(acknowledged) >= 3 * ROUNDS
    assert set(acknowledged) <= {entry.new for entry in entries}
    assert tree.revision == 1 + len(entries)
    for entry in tree.plan().sections:
        own = [e for e in entries if e.part_id == entry.section.id]
        assert [e.old for e in own] + [entry.section.room] == ["", *(e.new for e in own)]

    outcomes = []
    for name, target, was_acknowledged in imports:
        if target:
            made = count(database, PartRow, target, kind="pipe") - 1
            assert count(database, ChangeRow, target, kind="pipe") == made
            assert stored(database, target)[0].revision == 1 + bool(made)
        else:
            with database.read() as connection:
                found = list_projects(connection, name)[0]
            made = sum(count(database, PartRow, one.id, kind="pipe") for one in found)
            assert [count(database, ChangeRow, one.id) for one in found] == [1] * bool(made)
        assert made == PIPES or (made == 0 and not was_acknowledged)
        outcomes.append((bool(target), made))
    assert set(outcomes) == {(False, 0), (False, PIPES), (True, 0), (True, PIPES)}
    assert any(made == 0 for _, made in outcomes[::2]), "no import was cut off in its transaction"
    if database.is_sqlite:
        with database.read() as connection:
            assert connection.exec_driver_sql("PRAGMA integrity_check").scalar() == "ok"
