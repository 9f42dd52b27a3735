"""What the parts on documents share: their project, the plain table, and issuing."""

import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

from app.resources import FONTS
from benchmarks.common import (
    KALTPLAN,
    Figure,
    database_url,
    pipe_list,
    plan_of,
    scaled,
    seconds,
    serving,
)
from benchmarks.live import stored
from benchmarks.memory import watched_memory

ROUNDS = 3
PIPES, SECTIONS = 1000, 20
_SPREAD_K = 4
_SYSTEMS = (
    "pir;non_metal",
    "fef;none",
    "cellular_glass;aluminium_bright",
    "pir;stainless",
    "pir;pvc",
)
_COLUMNS = (0, 1, 2, 3, 6, 7)
_STYLE = """
@font-face { font-family: Text; src: url(%s); }
@font-face { font-family: Text; font-weight: bold; src: url(%s); }
@page { size: A4; margin: 20mm; }
html { font: 9.5pt Text; }
table { width: 100%%; border-collapse: collapse; }
th, td { padding: 1mm 2mm; border-bottom: 0.4pt solid #ccc; text-align: left; }
"""


class Cost(NamedTuple):
    seconds: float
    memory_mb: float


def project_list(pipes: int = PIPES, sections: int = SECTIONS, five_systems: bool = False) -> str:
    """No two sections have the same temperature, so none shares another's calculation."""
    pipes, sections = scaled(pipes), scaled(sections)
    head, *rows = (line.split(";") for line in pipe_list(pipes, sections).splitlines())
    for number, row in enumerate(rows):
        section = number * sections // pipes
        row[3] = f"{float(row[3]) + _SPREAD_K * section / sections:.4f}"
        row += [_SYSTEMS[section % 5]] * five_systems
    head += ["Dämmstoff;Ummantelung"] * five_systems
    return "\n".join(map(";".join, (head, *rows)))


def plain_table(listed: str) -> str:
    """Six columns of the list under a head, with a rule below each row, in the tender's font."""
    head, *rows = ([line.split(";")[i] for i in _COLUMNS] for line in listed.splitlines())
    fonts = tuple((FONTS / f"SourceSansPro-{s}.ttf").as_uri() for s in ("Regular", "Semibold"))
    body = "\n".join(f"<tr><td>{'</td><td>'.join(row)}</td></tr>" for row in rows)
    return (
        f"<!doctype html><meta charset=utf-8><style>{_STYLE % fonts}</style><table>"
        f"<thead><tr><th>{'</th><th>'.join(head)}</th></tr></thead><tbody>{body}</tbody></table>"
    )


def best(work: Callable[[], object]) -> float:
    return min(seconds(work) for _ in range(ROUNDS))


def run(command: list[str]) -> None:
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr


@cache
def plain_seconds() -> float:
    """The `weasyprint` command on the table, measured once in a run."""
    with tempfile.TemporaryDirectory() as folder:
        table = Path(folder, "table.html")
        table.write_text(plain_table(pipe_list(scaled(PIPES), scaled(SECTIONS))), "utf-8")
        return best(partial(run, [sys.executable, "-m", "weasyprint", str(table), f"{table}.pdf"]))


def against_plain(label: str, taken_s: float, bound: float) -> Figure:
    plain = plain_seconds()
    detail = f"{taken_s:.2f} against {plain:.2f} s"
    return Figure(f"{label} / plain table", taken_s / plain, bound, detail)


def command_for(document: str, listed: str, folder: Path) -> list[str]:
    """`kaltplan proof` or `tender`, which writes <document>.pdf into the folder."""
    (folder / "list.csv").write_text(listed, "utf-8")
    return [*KALTPLAN, document, str(folder / "list.csv"), "-o", str(folder / f"{document}.pdf")]


def issuing_cost(listed: str, folder: Path) -> Cost:
    """One issue on a new server, from the click to the answer."""
    plan = plan_of(listed)
    url = database_url(folder, plan.project.id)
    stored(url, plan)
    with serving(url) as client, watched_memory(client.server_pid) as memory:
        issue = partial(client.request, f"/projects/{plan.project.id}/revisions", {"name": "A"})
        taken = seconds(issue)
    return Cost(taken, memory.most_mb)
