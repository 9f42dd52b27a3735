"""The most memory that a process and all its descendants hold at one moment. Linux only."""

import re
import threading
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

_POLL_S = 0.1


@dataclass
class Memory:
    most_mb: float = 0


def _family(pid: int) -> list[int]:
    children = defaultdict(list)
    for stat in Path("/proc").glob("[0-9]*/stat"):
        with suppress(OSError):
            parent = int(stat.read_bytes().rpartition(b")")[2].split()[1])
            children[parent].append(int(stat.parent.name))
    family = [pid]
    for member in family:
        family.extend(children[member])
    return family


def _held_mb(pid: int) -> float:
    """The proportional set size: a page that several processes share is divided among them."""
    with suppress(OSError):
        if found := re.search(r"^Pss: +(\d+)", Path(f"/proc/{pid}/smaps_rollup").read_text(), re.M):
            return int(found[1]) * 1024 / 1e6
    return 0


@contextmanager
def watched_memory(pid: int) -> Iterator[Memory]:
    memory, over = Memory(), threading.Event()

    def watch() -> None:
        while not over.wait(_POLL_S):
            memory.most_mb = max(memory.most_mb, sum(map(_held_mb, _family(pid))))

    with ThreadPoolExecutor(1) as pool:
        watching = pool.submit(watch)
        try:
            yield memory
        finally:
            over.set()
    watching.result()
    assert memory.most_mb, "this system does not tell a process's memory in /proc"
