"""The process that runs WeasyPrint, for one job after another until its input ends.

It is started as a script, with the folders of the assets and of the fonts and its niceness as
arguments. A job is a line of JSON with the order, the images that it lists, and then the HTML.
Jobs and answers each follow a line with their size; lines of progress come before an answer.
A job without that line is the only one, and its answer comes bare.
"""

import ctypes.util
import gc
import importlib
import logging
import os
import re
import shutil
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from types import ModuleType
from typing import Any

PANGO_MISSING = 3
"""An exit status."""
LOGO = "letterhead/logo.png"
PROGRESS = "kaltplan-progress"
"""Starts a line, before the stage and the number of pages."""


class _Progress(logging.Handler):
    """Reads WeasyPrint's progress log. Pages that are laid out again do not count twice."""

    pages = 0
    pipe = 1

    def emit(self, record: logging.LogRecord) -> None:
        found = re.search(r"Creating layout - Page (\d+)", record.getMessage())
        if found and int(found[1]) > self.pages:
            self.pages = int(found[1])
            self.report("layout", self.pages)

    def report(self, stage: str, pages: int) -> None:
        """Fails once nobody reads it, so that a worker does not outlive its server."""
        os.write(self.pipe, f"{PROGRESS} {stage} {pages}\n".encode())


def _defer(name: str, *functions: str) -> None:
    """Lets a module be imported only when one of these functions is called."""

    def deferred(function: str) -> Any:
        def call(*arguments: Any, **options: Any) -> Any:
            if sys.modules.get(name) is stand_in:
                del sys.modules[name]
            return getattr(importlib.import_module(name), function)(*arguments, **options)

        return call

    stand_in = sys.modules[name] = ModuleType(name)
    vars(stand_in).update({function: deferred(function) for function in functions})


def _load_weasyprint() -> None:
    # For variable fonts, and for systems without HarfBuzz's subsetter.
    _defer("fontTools.varLib.instancer", "instantiateVariableFont")
    _defer("fontTools.subset", "Options", "Subsetter")
    if sys.platform == "linux":
        # WeasyPrint tries other systems' library names first, and each miss would run a compiler.
        ctypes.util.find_library = lambda name: None
    importlib.import_module("weasyprint")


def _serve(assets: Path, fonts: Path) -> None:
    from app.documents.pdf.typesetter import Typesetter

    progress, jobs, answers = _Progress(), sys.stdin.buffer, sys.stdout.buffer
    typesetter = Typesetter(assets, fonts, progress.report)
    log = logging.getLogger("weasyprint.progress")
    log.setLevel(logging.INFO)
    log.addHandler(progress)
    gc.freeze()
    # Layout makes many objects that live to the job's end; looking them over often is wasted time.
    gc.set_threshold(500_000)
    gc.enable()
    while line := jobs.readline():
        progress.pages = 0
        if line.startswith(b"{"):
            progress.pipe = sys.stderr.fileno()
            answers.write(typesetter.do(line + jobs.read()))
        else:
            answer = typesetter.do(jobs.read(int(line)))
            answers.writelines((b"%d\n" % len(answer), answer))
        answers.flush()
        if typesetter.left_garbage:
            gc.collect()


def main(assets: Path, fonts: Path, niceness: int) -> int:
    if sys.platform != "win32":
        os.nice(niceness)
    gc.disable()
    given = Path(tempfile.gettempdir())
    tempfile.tempdir = tempfile.mkdtemp()
    try:
        try:
            _load_weasyprint()
        except OSError:
            return PANGO_MISSING
        _serve(assets, fonts)
        return 0
    finally:
        # A server that was killed has not cleared up.
        shutil.rmtree(tempfile.tempdir, ignore_errors=True)
        if given.name.startswith("kaltplan-"):
            with suppress(OSError):
                given.rmdir()


if __name__ == "__main__":
    sys.path.append(str(Path(__file__).parents[3]))
    sys.exit(main(Path(sys.argv[1]), Path(sys.argv[2]), int(sys.argv[3])))
