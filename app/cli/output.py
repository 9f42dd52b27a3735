"""What the commands that write a document share."""

import gc
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from app.cli.failures import fail
from app.cli.progress import progress
from app.text.problems import InputError
from app.text.words import Words

if TYPE_CHECKING:
    from app.sizing.section.results import SizedProject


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


def section_ids(sized: "SizedProject", names: list[str], t: Words) -> set[str]:
    """A name counts however its spaces and capitals are typed."""

    def plain(name: str) -> str:
        return " ".join(name.casefold().replace("−", "-").split())

    sections, ids = [part.section for part in sized.sections], set()
    for name in names:
        named = {section.id for section in sections if plain(section.name) == plain(name)}
        if not named:
            known = [t("command.quoted_name", name=section.name) for section in sections]
            error = InputError("command_unknown", "section", text=name, known=known)
            fail(f"--section: {t.problem(error)}")
        ids |= named
    return ids


@contextmanager
def writing(output: Path, t: Words, *, printed: bool = False) -> Iterator[None]:
    """Shows progress. Exits with 1 if a PDF fails; no other document loads the renderer."""
    failures: tuple[type[Any], ...] = ()
    if printed:
        from app.documents.pdf.render import RenderError

        failures = (RenderError,)
    try:
        with progress(t("command.writing", name=output.name)):
            yield
    except failures as error:
        fail(t.value(error.message), code=1)


def write_whole(output: Path, content: bytes) -> None:
    """The file appears whole, or stays as it was."""
    target = output.resolve()
    is_ours = target.is_file() and all(os.access(one, os.W_OK) for one in (target, target.parent))
    if output.exists() and not is_ours:
        output.write_bytes(content)  # A pipe, a device or a protected file is not replaced.
        return
    partial = target.with_name(f".kaltplan-{os.getpid()}.partial")
    try:
        with partial.open("wb") as file:
            if is_ours:
                with suppress(OSError):  # Not every file system has permissions.
                    shutil.copymode(target, partial)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(output)) from error
    finally:
        partial.unlink(missing_ok=True)
