"""A list's own insulation thicknesses: shown beside the sized ones, or taken as set."""

from collections.abc import Iterable
from dataclasses import replace

from app.catalog.catalog import Catalog
from app.exchange.lists.cells import listed_thickness_mm
from app.exchange.lists.result import Reading, ReadSection
from app.exchange.lists.table import Remark
from app.sizing.model import Project
from app.sizing.section.steps import set_thickness_error, size_entry
from app.text.words import words


def thickness_in(materials: Iterable[str]) -> float | None:
    """The one that stands beside a material's name."""
    return next(filter(None, map(listed_thickness_mm, materials)), None)


def listed_by_pipe(reading: Reading) -> dict[str, float]:
    """By the pipe's id."""
    return {
        pipe.id: reading.listed_mm[row]
        for read in reading.sections
        for row, pipe in zip(read.rows, read.plan.pipes, strict=True)
        if row in reading.listed_mm
    }


def with_listed_set(reading: Reading, project: Project, catalog: Catalog) -> Reading:
    """Each listed thickness as a set one, in the next size sold. None goes under its floor."""
    remarks = list(reading.remarks)
    reason = words(project.language)("list.thickness_reason")

    def taken(read: ReadSection) -> ReadSection:
        if reading.listed_mm.keys().isdisjoint(read.rows):
            return read
        sized = size_entry(read.plan, project, catalog)
        by_id = {one.pipe.id: one.sizing for one in sized.pipes}
        pipes = []
        for row, pipe in zip(read.rows, read.plan.pipes, strict=True):
            listed = reading.listed_mm.get(row)
            if listed and pipe.set_thickness_mm is None:
                sold = next((mm for mm in sized.basis.sizes_mm if mm >= listed), None)
                if sold is None:
                    remarks.append(Remark(code="listed_not_sold", values={"mm": listed}, row=row))
                elif set_thickness_error(sized.basis, by_id[pipe.id], sold):
                    remarks.append(Remark(code="listed_too_thin", values={"mm": listed}, row=row))
                else:
                    pipe = pipe.model_copy(update={"set_thickness_mm": sold, "reason": reason})
                    if sold != listed:
                        both = {"mm": listed, "sold": sold}
                        remarks.append(Remark(code="listed_rounded", values={**both}, row=row))
            pipes.append(pipe)
        return replace(read, plan=replace(read.plan, pipes=tuple(pipes)))

    sections = tuple(map(taken, reading.sections))
    return replace(reading, sections=sections, remarks=tuple(remarks))
