"""What the commands that write a document share."""

import gc
import os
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


def check_output(output: Path, source: Path, t: Words, same: str = "command.same_file") -> None:
    if not output.parent.is_dir():
        fail(t("command.no_folder", name=str(output.parent)))
    if output.exists() and source.exists() and output.samefile(source):
        fail(t(same))


def write_whole(output: Path, content: bytes) -> None:
    """The file appears whole, or stays as it was."""
    target = output.resolve()
    if target.exists() and not target.is_file():
        output.write_bytes(content)  # A pipe or a device is not ours to replace.
        return
    partial = target.with_name(f".kaltplan-{os.getpid()}.partial")
    try:
        with partial.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(output)) from error
    finally:
        partial.unlink(missing_ok=True)
