"""`python -m benchmarks [--small] [NAME …]` prints each ratio beside its target."""

import importlib
import sys
import tempfile
from pathlib import Path

_DOCUMENTS = ("tender", "proof", "issuing", "sections", "waiting")
NAMES = ("core", "live", "growth", "rendering", "listing", "variants", "fit", *_DOCUMENTS)
_GROUPS = {"documents": _DOCUMENTS, "all": (*NAMES, "largest")}


def main(names: list[str]) -> int:
    chosen = [part for name in names if name != "--small" for part in _GROUPS.get(name, (name,))]
    if unknown := set(chosen) - set(_GROUPS["all"]):
        known = ", ".join((*_GROUPS["all"], *_GROUPS))
        print(f"No such part: {', '.join(sorted(unknown))}. There are: {known}.", file=sys.stderr)
        return 2
    missed = 0
    for name in chosen or NAMES:
        with tempfile.TemporaryDirectory() as folder:
            for figure in importlib.import_module(f"benchmarks.{name}").measure(Path(folder)):
                print(figure, flush=True)
                missed += not figure.met
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
