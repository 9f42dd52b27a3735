"""`kaltplan proof` against the plain table, and its length."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from pypdf import PdfReader

from benchmarks.common import Figure
from benchmarks.documents import against_plain, best, command_for, project_list, run


def measure(folder: Path) -> Iterator[Figure]:
    taken = best(partial(run, command_for("proof", project_list(), folder)))
    yield against_plain("default proof, command", taken, 0.75)
    yield Figure("default proof, pages", len(PdfReader(folder / "proof.pdf").pages), 50, "")
