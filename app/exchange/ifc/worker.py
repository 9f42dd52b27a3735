"""The process that runs IfcOpenShell: a model's path and the most pipes in, JSON out."""

import sys
from typing import Any

from app.exchange.ifc.elements import DAMAGED, LIBRARY_MISSING, PIPES, TOO_MANY, Model


def main(path: str, most_pipes: int) -> int:
    try:
        import ifcopenshell
        from ifcopenshell.util.unit import get_project_unit

        from app.exchange.ifc.belonging import sort_out
        from app.exchange.ifc.extract import Extractor
    except ImportError:
        return LIBRARY_MISSING
    try:
        file: Any = ifcopenshell.open(path)
    except (ifcopenshell.Error, OSError):
        return DAMAGED
    log = ifcopenshell.get_log()  # type: ignore[no-untyped-call]
    faults = sum("error" in line.lower() for line in log.splitlines())
    elements, pipes = [], 0
    for element in Extractor(file).elements():
        elements.append(element)
        pipes += element.kind in PIPES
        if pipes > most_pipes:
            return TOO_MANY
    has_unit = get_project_unit(file, "LENGTHUNIT") is not None
    model = Model(elements=sort_out(elements), has_length_unit=has_unit, unreadable=faults)
    # On a line of its own: the library may have printed something.
    sys.stdout.buffer.write(b"\n" + model.model_dump_json().encode())
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], int(sys.argv[2])))
