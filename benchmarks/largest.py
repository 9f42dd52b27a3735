"""The memory that issuing the largest project allowed takes, over all processes."""

from collections.abc import Iterator
from pathlib import Path

from app.exchange.lists.table import MOST_PIPES, MOST_SECTIONS
from benchmarks.common import Figure
from benchmarks.documents import issuing_cost, project_list


def measure(folder: Path) -> Iterator[Figure]:
    cost = issuing_cost(project_list(MOST_PIPES, MOST_SECTIONS), folder)
    detail = f"{MOST_PIPES:,} pipes in {MOST_SECTIONS:,} sections, {cost.seconds:.0f} s"
    yield Figure("issuing the largest project, MB", cost.memory_mb, 1500, detail)
