"""`python -m benchmarks [NAME …]` prints each ratio beside its target."""

import importlib
import sys
import tempfile
from pathlib import Path

NAMES = ("core", "live", "growth", "tender", "rendering", "listing")


def main(names: list[str]) -> int:
    missed = 0
    for name in names or NAMES:
        with tempfile.TemporaryDirectory() as folder:
            for figure in importlib.import_module(f"benchmarks.{name}").measure(Path(folder)):
                print(figure, flush=True)
                missed += not figure.met
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
