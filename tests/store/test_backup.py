import gzip
import hashlib
import io
import json
import os
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest
import sqlalchemy as sa
from typer.testing import CliRunner

from app.cli import cli
from app.store import backup
from app.store.backup_format import CODECS
from app.store.change import changing
from app.store.database import Database
from app.store.files import store_file
from app.store.migrate import (
    current_revision,
    known_revisions,
    open_database,
    schema_change,
    tables_at,
    upgrade,
)
from app.store.models import Base
from app.store.projects import create_project
from app.text.problems import InputError
from tests.released.samples import copy_of_database, newest
from tests.support.office import sign_in
from tests.tender.offers import pipe, plan, section

SAMPLE = newest() / "office.kaltplan-backup"


def kaltplan(command, file, url, *more, **options):
    return CliRunner().invoke(cli, [command, str(file), "--database", url, *more], **options)


def contents(url):
    """Every row of every table there is, read without the backup's code."""
    with closing(Database(url)) as database, database.read() as connection:
        found = sa.MetaData()
        found.reflect(connection)
        return {
            name: sorted(map(tuple, connection.execute(table.select())), key=repr)
            for name, table in found.tables.items()
        }


def backed_up(database):
    out = io.BytesIO()
    backup.back_up(database, out)
    return out.getvalue()


def new_project(database):
    return create_project(database, plan(section("K", pipe(50))), 'Ä "\\\n\u2028🧊')


def test_every_table_and_column_is_covered():
    def shapes(tables):
        return {t.name: {c.name: c.type.python_type for c in t.columns} for t in tables}

    covered = shapes(tables_at("head"))
    assert covered == shapes(Base.metadata.sorted_tables)
    assert {kind for columns in covered.values() for kind in columns.values()} <= CODECS.keys()


def test_every_byte_survives_each_move_between_the_engines(new_database_url, tmp_path):
    url = copy_of_database(newest(), tmp_path)
    with closing(open_database(url)) as database:
        project_id = new_project(database)
        with changing(database, project_id, "") as change:
            for content in (b"", bytes(range(256)) * 20_000):
                store_file(change, content)
    expected = contents(url)
    assert {name for name, rows in expected.items() if not rows} == set()
    for step, engine in enumerate(("postgresql", "postgresql", "sqlite", "sqlite")):
        file, target = tmp_path / f"{step}.kaltplan-backup", new_database_url(engine)
        assert kaltplan("backup", file, url).exit_code == 0
        assert file.stat().st_mode & 0o777 == 0o600
        assert kaltplan("restore", file, target).exit_code == 0
        assert contents(target) == expected
        url = target
    piped, target = kaltplan("backup", "-", url).stdout_bytes, new_database_url("sqlite")
    assert kaltplan("restore", "-", target, input=piped).exit_code == 0
    assert contents(target) == expected


def test_a_backup_is_one_snapshot_and_holds_no_writer_up(database, new_database_url, monkeypatch):
    new_project(database)
    url = database.engine.url.render_as_string(hide_password=False)
    before, rows = contents(url), backup._rows

    def write_first(connection, table):
        new_project(database)
        return rows(connection, table)

    with monkeypatch.context() as patch:
        patch.setattr(backup, "_rows", write_first)
        content = backed_up(database)
    assert len(contents(url)["projects"]) == 1 + len(Base.metadata.tables)
    backup.restore(io.BytesIO(content), target := new_database_url("sqlite"))
    assert contents(target) == before


def test_an_older_schema_is_backed_up_as_it_is_and_migrated_on_restore(
    database_url, new_database_url, tmp_path
):
    with closing(Database(database_url)) as old:
        with schema_change(old) as connection:
            upgrade(connection, "0001")
        new_project(old)
    before, file = contents(database_url), tmp_path / "old"
    assert kaltplan("backup", file, database_url).exit_code == 0
    assert contents(database_url) == before and "accounts" not in before
    for target in (new_database_url("sqlite"), database_url):
        assert kaltplan("restore", file, target, "--overwrite").exit_code == 0
        added = {name: [] for name in Base.metadata.tables}
        assert contents(target) == added | before | {"alembic_version": [(known_revisions()[0],)]}


def test_backup_makes_no_database_and_touches_no_other_file(database_url, tmp_path):
    folder = tmp_path / "files"
    folder.mkdir()
    (folder / "notes").write_text("Not a database. " * 100)
    (folder / "empty").touch()
    for url in (database_url, *(f"sqlite:///{folder}/{n}" for n in ("a/b", "notes", "empty"))):
        result = kaltplan("backup", folder / "out", url)
        assert result.exit_code == 2 and "no Kaltplan database" in result.stderr
    assert {f.name: f.stat().st_size for f in folder.iterdir()} == {"notes": 1600, "empty": 0}


@pytest.mark.parametrize("links", [True, False])
def test_a_file_is_replaced_only_when_told_and_only_by_a_whole_backup(tmp_path, monkeypatch, links):
    def fail(*_):
        raise OSError(28, "No space left on device")

    if not links:
        monkeypatch.setattr(os, "link", fail)
    url, file = copy_of_database(newest(), tmp_path), tmp_path / "out"
    assert kaltplan("backup", file, url).exit_code == 0
    file.write_text("yesterday")
    assert "--overwrite" in kaltplan("backup", file, url).stderr
    assert "no folder" in kaltplan("backup", tmp_path / "a/b", url).stderr
    live = Path(sa.make_url(url).database)
    assert "database itself" in kaltplan("backup", live, url, "--overwrite").stderr
    with monkeypatch.context() as patch:
        patch.setattr(backup, "_rows", fail)
        assert "No space" in kaltplan("backup", file, url, "--overwrite").stderr
    assert file.read_text() == "yesterday" and not list(tmp_path.glob("*.partial"))
    assert kaltplan("backup", file, url, "--overwrite").exit_code == 0
    assert b"kaltplan-backup" in gzip.decompress(file.read_bytes())


def test_bad_backups_are_refused_before_the_database_is_opened(tmp_path):
    sound = SAMPLE.read_bytes()
    text = gzip.decompress(sound)
    head, *lines, _ = text.splitlines(keepends=True)

    def packed(content):
        return gzip.compress(content, 1)

    def sealed(lines, **changes):
        first = json.dumps(json.loads(head) | changes, separators=(",", ":")).encode() + b"\n"
        body = b"".join((first, *lines))
        return packed(body + json.dumps({"sha256": hashlib.sha256(body).hexdigest()}).encode())

    table = next(i for i, line in enumerate(lines) if line.startswith(b'{"table":"projects"'))
    cases = {
        "not a backup": [b"", packed(b"{}"), (newest() / "project.kaltplan").read_bytes()],
        "newer version": [sealed(lines, schema="9999"), sealed(lines, version=2)],
        "damaged": [
            sound[:-4],
            sound[: len(sound) // 2],
            sound[:5000] + bytes([sound[5000] ^ 1]) + sound[5001:],
            packed(text.replace(b"planner", b"plannex", 1)),
            packed(b"".join((head, *lines))),
            packed(text + b"[]\n"),
            sealed(lines[:table]),
            sealed([*lines[: table + 1], *lines[table + 2 :]]),
            sealed([*lines[: table + 2], *lines[table + 1 :]]),
        ],
    }
    for message, files in cases.items():
        for index, content in enumerate(files):
            result = kaltplan("restore", "-", f"sqlite:///{tmp_path}/new", input=content)
            assert result.exit_code == 2 and message in result.stderr, (message, index)
    assert list(tmp_path.iterdir()) == []
    assert kaltplan("restore", "-", f"sqlite:///{tmp_path}/new", input=sealed(lines)).exit_code == 0


def test_restore_replaces_data_only_when_told_and_only_whole(database, database_url, monkeypatch):
    project_id = new_project(database)
    before, rows = contents(database_url), backup._rows
    result = kaltplan("restore", SAMPLE, database_url)
    assert result.exit_code == 2 and "--overwrite" in result.stderr

    def fail_late(connection, table):
        if table.name == "tokens":
            raise OSError(5, "Input/output error")
        return rows(connection, table)

    with monkeypatch.context() as patch:
        patch.setattr(backup, "_rows", fail_late)
        assert "Input/output" in kaltplan("restore", SAMPLE, database_url, "--overwrite").stderr
    assert contents(database_url) == before
    with database.read() as reading:
        current_revision(reading)
        assert kaltplan("restore", SAMPLE, database_url, "--overwrite").exit_code == 0
        assert reading.exec_driver_sql("SELECT id FROM projects").all() == [(project_id,)]
    assert project_id not in repr(contents(database_url)["projects"])


def test_restore_gives_up_on_a_writer_that_never_ends(new_database_url, monkeypatch):
    monkeypatch.setattr(backup, "_LOCK_SECONDS", 0.02)
    url = new_database_url("postgresql", migrated=True)
    with closing(open_database(url)) as database, database.write() as writing:
        writing.exec_driver_sql("DELETE FROM tokens")
        with pytest.raises(InputError, match="restore_busy"):
            backup.restore(io.BytesIO(SAMPLE.read_bytes()), url)


def test_a_newer_database_is_refused_by_every_command(database, database_url, tmp_path):
    with database.write() as connection:
        connection.exec_driver_sql("UPDATE alembic_version SET version_num = '9999'")
    before = contents(database_url)
    for command in (
        ["serve", "--port", "0"],
        ["backup", str(tmp_path / "out")],
        ["restore", str(SAMPLE), "--overwrite"],
    ):
        result = CliRunner().invoke(cli, [*command, "--database", database_url])
        assert result.exit_code == 2 and "newer version of Kaltplan (schema 9999)" in result.stderr
    assert contents(database_url) == before


def test_servers_start_together_and_work_through_backup_and_restore(
    database_url, serve, new_database_url, tmp_path
):
    servers = [serve(database_url, wait=False) for _ in range(3)]
    for server in servers:
        server.wait()
    assert contents(database_url)["alembic_version"] == [(known_revisions()[0],)]
    assert kaltplan("restore", SAMPLE, database_url).exit_code == 0
    stated = json.loads((newest() / "made.json").read_text())
    file, stop, working = tmp_path / "live", threading.Event(), threading.Barrier(4, timeout=90)

    def work(client):
        statuses = [client.post("/projects/example").status_code]
        working.wait()
        while not stop.wait(0.2):
            statuses.append(client.post("/projects/example").status_code)
        return statuses

    clients = [sign_in(server.client(), "planner") for server in servers]
    with ThreadPoolExecutor(3) as pool:
        workers = [pool.submit(work, client) for client in clients]
        try:
            working.wait()
            assert kaltplan("backup", file, database_url).exit_code == 0
            assert kaltplan("restore", file, database_url, "--overwrite").exit_code == 0
        finally:
            stop.set()
    assert {status for worker in workers for status in worker.result()} == {303}
    for client in clients:
        with closing(client):
            assert client.post("/projects/example", follow_redirects=True).status_code == 200
            for name, digest in stated["documents"].items():
                answer = client.get(f"/projects/{stated['project_id']}/revisions/A/{name}")
                assert hashlib.sha256(answer.content).hexdigest() == digest

    copy = new_database_url("sqlite")
    assert kaltplan("restore", file, copy).exit_code == 0
    sampled = (stated[name] for name in ("project_id", "archived_id", "accepted_id"))
    with closing(Database(copy)) as database, database.read() as connection:
        sizes = connection.exec_driver_sql(
            "SELECT (SELECT count(*) FROM parts WHERE project_id = p.id AND kind = 'pipe') "
            "FROM projects p WHERE NOT id IN (?, ?, ?, ?)",
            (*sampled, stated["year_step"].split("/")[2]),
        ).all()
    assert len(sizes) >= 3 and set(sizes) == {(13,)}
