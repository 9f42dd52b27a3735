"""`kaltplan tender` against the `weasyprint` command on a plain table of the same pipes."""

import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from app.resources import FONTS
from benchmarks.common import KALTPLAN, Figure, pipe_list, seconds

ROUNDS = 3
_COLUMNS = (0, 1, 2, 3, 6, 7)
_STYLE = """
@font-face { font-family: Text; src: url(%s); }
@font-face { font-family: Text; font-weight: bold; src: url(%s); }
@page { size: A4; margin: 20mm; }
html { font: 9.5pt Text; }
table { width: 100%%; border-collapse: collapse; }
th, td { padding: 1mm 2mm; border-bottom: 0.4pt solid #ccc; text-align: left; }
"""


def plain_table(listed: str) -> str:
    """Six columns of the list under a head, with a rule below each row, in the tender's font."""
    head, *rows = ([line.split(";")[i] for i in _COLUMNS] for line in listed.splitlines())
    fonts = tuple((FONTS / f"SourceSansPro-{s}.ttf").as_uri() for s in ("Regular", "Semibold"))
    body = "\n".join(f"<tr><td>{'</td><td>'.join(row)}</td></tr>" for row in rows)
    return (
        f"<!doctype html><meta charset=utf-8><style>{_STYLE % fonts}</style><table>"
        f"<thead><tr><th>{'</th><th>'.join(head)}</th></tr></thead><tbody>{body}</tbody></table>"
    )


def measure(folder: Path) -> Iterator[Figure]:
    listed = pipe_list(1000, 20)
    (folder / "list.csv").write_text(listed, "utf-8")
    (folder / "table.html").write_text(plain_table(listed), "utf-8")
    commands = (
        [*KALTPLAN, "tender", str(folder / "list.csv"), "-o", str(folder / "tender.pdf")],
        [sys.executable, "-m", "weasyprint", str(folder / "table.html"), str(folder / "table.pdf")],
    )
    run = partial(subprocess.run, check=True, capture_output=True)
    rounds = [[seconds(partial(run, command)) for command in commands] for _ in range(ROUNDS)]
    tender, table = map(min, zip(*rounds, strict=True))
    detail = f"{tender:.2f} against {table:.2f} s"
    yield Figure("tender PDF of 1,000 pipes / plain table", tender / table, 1 / 3, detail)
