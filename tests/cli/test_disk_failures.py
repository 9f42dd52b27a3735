import errno
import sys
from contextlib import closing
from pathlib import Path

import pytest
from typer.testing import CliRunner

from app.cli import cli, main
from app.store import backup, projects
from app.store.database import Database
from tests.store.test_transfer import worked_on


def run(*arguments):
    return CliRunner().invoke(cli, list(map(str, arguments)))


@pytest.fixture
def saved(new_database_url, tmp_path):
    url, file = new_database_url("sqlite", migrated=True), tmp_path / "saved"
    with closing(Database(url)) as database:
        worked_on(database)
        backup.back_up_to_file(database, file)
    return url, file


@pytest.mark.parametrize("sound_bytes", [0, 8192])
def test_a_damaged_database_is_replaced_and_kept(saved, sound_bytes):
    url, file = saved
    path = Path(url.removeprefix("sqlite:///"))
    damaged = path.read_bytes()[:sound_bytes].ljust(path.stat().st_size, b"x")
    path.write_bytes(damaged)
    refused = run("restore", file, "--database", url)
    assert (refused.exit_code, "is damaged" in refused.output) == (2, True)
    done = run("restore", file, "--database", url, "--overwrite")
    assert done.exit_code == 0
    (aside,) = path.parent.glob("*.damaged-*[0-9]")
    assert aside.read_bytes() == damaged
    assert aside.name in done.output
    with closing(Database(url)) as database, database.read() as connection:
        assert len(projects.list_projects(connection)[0]) == 1


def test_a_full_disk_is_named_with_the_place(saved, tmp_path, monkeypatch):
    def no_room(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    url, file = saved
    monkeypatch.setattr(backup, "write_backup", no_room)
    monkeypatch.setattr(backup, "_insert", no_room)
    for command, place in (("backup", tmp_path / "new"), "new."), (("restore", file), "(TMPDIR)."):
        failed = run(*command, "--database", url)
        assert failed.exit_code == 1
        assert failed.output.startswith("kaltplan: The disk is full")
        assert failed.output.strip().endswith(place)


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_output_onto_a_full_disk_is_named(capsys, monkeypatch):
    with Path("/dev/full").open("w") as full, monkeypatch.context() as patch:
        patch.setattr(sys, "argv", ["kaltplan", "--version"])
        patch.setattr(sys, "stdout", full)
        patch.setattr(sys, "excepthook", sys.excepthook)
        with pytest.raises(SystemExit, match="1"):
            main()
    assert "The disk is full" in capsys.readouterr().err
