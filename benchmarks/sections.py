"""Time and memory of proof and issue, for 200 sections against 20, each of 50 pipes."""

import subprocess
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks.common import Figure
from benchmarks.documents import PIPES, SECTIONS, Cost, command_for, issuing_cost, project_list
from benchmarks.memory import watched_memory


def _proof_cost(listed: str, folder: Path) -> Cost:
    command, start = command_for("proof", listed, folder), time.perf_counter()
    with (
        subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as process,
        watched_memory(process.pid) as memory,
    ):
        log = process.communicate()[1]
        taken = time.perf_counter() - start
        assert process.returncode == 0, log
    return Cost(taken, memory.most_mb)


def measure(folder: Path) -> Iterator[Figure]:
    for name, cost in (("proof", _proof_cost), ("issue", issuing_cost)):
        small, large = (cost(project_list(n * PIPES, n * SECTIONS), folder) for n in (1, 10))
        for what, bound, few, many in zip(Cost._fields, (12, 3), small, large, strict=True):
            detail = f"{many:.1f} against {few:.1f}"
            yield Figure(f"{name}, 200 / 20 sections: {what}", many / few, bound, detail)
