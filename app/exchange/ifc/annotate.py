"""The planner's model with the insulation written into it."""

import math
import os

import numpy as np

from app.exchange.ifc.elements import NOT_SAVED, Element
from app.exchange.ifc.job import Insulation, Job, Point
from app.exchange.ifc.matching import Matched, Matching
from app.exchange.ifc.process import TIME_LIMIT_S, on_disk, run_worker
from app.sizing.model import CUSTOM_BARRIER
from app.sizing.section.results import SizedSection
from app.tender.specification import material_name, without_example
from app.text.problems import InputError
from app.text.words import Words
from app.workers import Check

_STRAIGHT_WITHIN_M = 0.001
_SHORTEST_M = 0.0001


def _stretches(element: Element) -> list[tuple[Point, Point]]:
    """The ends of its centre lines, if all of them lie on one line."""
    ends = [(line[0], line[-1]) for line in element.axis_m if line]
    ends = [pair for pair in ends if math.dist(*pair) >= _SHORTEST_M]
    if not ends or [len(line) for line in element.axis_m] == [2]:
        return ends
    start, end = np.array(max(ends, key=lambda pair: math.dist(*pair)))
    aside = np.cross(np.vstack(element.axis_m) - start, (end - start) / math.dist(start, end))
    return ends if np.linalg.norm(aside, axis=1).max() <= _STRAIGHT_WITHIN_M else []


def without_covering(matching: Matching) -> list[Matched]:
    """The segments that get only the property set: they are bent, or have no axis to measure."""
    return [one for one in matching.segments if not _stretches(one.element)]


def _labels(sized: SizedSection, t: Words) -> dict[str, str]:
    """In the tender's words."""
    basis, section = sized.basis, sized.section
    barrier = without_example(t.name(basis.barrier.name))
    if section.barrier == CUSTOM_BARRIER:
        barrier = t("annotate.custom_barrier", sd=section.custom_sd_m)
    as_ordered = f"spec.jacket.{section.jacket}"
    jacket = t(as_ordered) if t.has(as_ordered) else without_example(t.name(basis.jacket.name))
    return {
        "Material": material_name(basis, t),
        "Barrier": barrier,
        "Jacket": jacket,
        "Section": section.name,
    }


def job_of(matching: Matching, t: Words, *, coverings: bool) -> Job:
    sections = {id(one.section): one.section for one in matching.segments}
    labels = {key: _labels(section, t) for key, section in sections.items()}
    segments = []
    for one in matching.segments:
        own, pipe = labels[id(one.section)], one.pipe
        assert pipe.thickness_mm and pipe.finished_diameter_mm
        # A tube that grows with its pipe is thicker than the size that it is ordered by.
        wall_mm = one.section.basis.material.wall_mm(pipe.thickness_mm, pipe.outer_diameter_mm)
        segments.append(
            Insulation(
                id=one.element.id,
                guid=one.element.guid,
                pipe_mm=pipe.outer_diameter_mm,
                thickness_mm=wall_mm,
                finished_mm=pipe.finished_diameter_mm,
                labels=own,
                name=t("annotate.covering", mm=wall_mm, material=own["Material"]),
                description=f"{own['Barrier']}; {own['Jacket']}",
                stretches_m=_stretches(one.element) if coverings else [],
            )
        )
    return Job(segments=segments)


def annotated(
    content: bytes,
    matching: Matching,
    t: Words,
    *,
    coverings: bool,
    time_limit_s: float = TIME_LIMIT_S,
    check: Check = lambda: None,
) -> bytes:
    """A plain IFC file, also of a zipped one. `matching` is of `content`. Raises `InputError`."""
    job = job_of(matching, t, coverings=coverings).model_dump_json().encode()
    with on_disk(content) as path:
        worker = "app.exchange.ifc.annotate_worker"
        done = run_worker(worker, str(path), time_limit_s=time_limit_s, check=check, job=job)
        if done.returncode == NOT_SAVED:
            number = int(done.stdout.split()[-1])
            raise OSError(number, os.strerror(number), str(path.parents[1]))
        if done.returncode:
            raise InputError("ifc_not_written")
        return path.read_bytes()
