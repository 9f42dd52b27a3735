"""What the commands that write a document share."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from app.cli.failures import fail
from app.text.words import Words


@contextmanager
def without_collector() -> Iterator[None]:
    """Nearly all that is imported and read lives to the end, so a search for garbage is wasted."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def check_output(output: Path, source: Path, t: Words) -> None:
    if not output.parent.is_dir():
        fail(t("command.no_folder", name=str(output.parent)))
    if output.exists() and source.exists() and output.samefile(source):
        fail(t("command.same_file"))
