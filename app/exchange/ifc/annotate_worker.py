"""The process that writes into a model: its path and a `Job` in, the file replaced."""

import sys
from pathlib import Path
from typing import Any

from app.exchange.ifc.elements import DAMAGED, LIBRARY_MISSING, NOT_SAVED
from app.exchange.ifc.job import OURS, Job
from app.exchange.ifc.step import Appendix, without


def _written(path: Path, job: Job) -> bytes:
    import ifcopenshell

    from app.exchange.ifc.earlier import earlier_run
    from app.exchange.ifc.insulation import Writer

    file: Any = ifcopenshell.open(path)
    gone, holders = earlier_run(file)
    appendix = Appendix(without(path.read_bytes(), gone, holders))
    writer = Writer(file, appendix, gone)
    for one in job.segments:
        segment = file.by_id(one.id)
        if one.guid and "".join(segment.GlobalId.split()) != "".join(one.guid.split()):
            raise ValueError("the job is of another model")
        writer.properties(segment, one)
        if one.stretches_m:
            writer.covering(segment, one)
    writer.finish()
    return appendix.whole()


def _reads_back(path: Path, job: Job) -> bool:
    """In a file with faults, the text may not be divided as the parser divides it."""
    import ifcopenshell

    file: Any = ifcopenshell.open(path)
    sets = sum(one.Name == OURS for one in file.by_type("IfcPropertySet"))
    coverings = sum(one.ObjectType == OURS for one in file.by_type("IfcCovering"))
    wanted = sum(bool(one.stretches_m) for one in job.segments)
    return (sets, coverings) == (len(job.segments), wanted)


def main(path: Path, job: Job) -> int:
    try:
        path.write_bytes(_written(path, job))
    except ImportError:
        return LIBRARY_MISSING
    except ValueError:
        return DAMAGED
    except OSError as error:
        if not error.errno:
            return DAMAGED
        sys.stdout.write(f"\n{error.errno}")
        return NOT_SAVED
    return 0 if _reads_back(path, job) else DAMAGED


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), Job.model_validate_json(sys.stdin.buffer.read())))
