"""An SQLite file that is beyond use, and putting another in its place."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

from app.store.models import now

_DAMAGE = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)


def is_damaged(path: Path) -> bool:
    """Reads the whole file, and changes nothing in it."""
    if not path.is_file():
        return False
    try:
        with closing(sqlite3.connect(f"{path.as_uri()}?mode=ro", timeout=30, uri=True)) as probe:
            return bool(probe.execute("PRAGMA integrity_check(1)").fetchone() != ("ok",))
    except UnicodeError:
        return True
    except sqlite3.Error as error:
        return getattr(error, "sqlite_errorcode", 0) & 0xFF in _DAMAGE


def replace_damaged(path: Path, sound: Path) -> Path:
    """Returns where the old file lies now. Its journals go with it: they would spoil the new."""
    name = f"{path.name}.damaged-{now():%Y%m%d-%H%M%S}"
    aside, number = path.with_name(name), 1
    while aside.exists():
        number += 1
        aside = path.with_name(f"{name}-{number}")
    shutil.copymode(path, sound)
    for suffix in ("-wal", "-shm", "-journal", ""):
        if (old := Path(f"{path}{suffix}")).exists():
            old.rename(f"{aside}{suffix}")
    sound.rename(path)
    return aside
