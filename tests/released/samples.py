"""The stored files of each released version. Tests open copies, never the files themselves."""

import shutil
from pathlib import Path

VERSIONS = sorted(
    (path.parent for path in Path(__file__).parent.glob("*/made.json")),
    key=lambda folder: tuple(map(int, folder.name.split("."))),
)


def newest():
    return VERSIONS[-1]


def copy_of_database(version, folder):
    return f"sqlite:///{shutil.copy(version / 'office.sqlite3', folder)}"
