"""Which pipe of the project each row of a list is, and what the row changes in it."""

from collections import Counter, defaultdict, deque
from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import Any, NamedTuple

from app.catalog.catalog import Catalog
from app.exchange.lists.result import Reading, ReadSection
from app.exchange.lists.table import Table, cell_text
from app.exchange.reimport.fields import CLIMATE, values_of
from app.sizing.fittings import FITTINGS
from app.sizing.model import Pipe, Section
from app.sizing.section.step1_basis import outer_diameter_mm

_OUTER = "outer_diameter_mm"
_QUANTITIES = ("length_m", "vertical", *FITTINGS)


class Placed(NamedTuple):
    pipe: Pipe
    section: Section


class Listed(NamedTuple):
    pipe: Pipe
    section: Section
    supplied: frozenset[str]
    read: ReadSection


def _cells(table: Table, reading: Reading, row: int, *roles: str) -> list[str]:
    indexes = (column.index for column in reading.columns if column.role in roles)
    return [cell_text(cell) for i in indexes for cell in table.rows[row - 1][i : i + 1] if cell]


def listed_pipes(reading: Reading) -> Iterator[Listed]:
    for read in reading.sections:
        for pipe, supplied in zip(read.plan.pipes, read.pipe_supplied, strict=True):
            yield Listed(pipe, read.plan.section, supplied, read)


def tags_not_taken(table: Table, reading: Reading) -> set[str]:
    """Of the rows that are left out or not yet in order: their pipes are not gone."""
    aside = ("left_out", "other_system", "hidden")
    rows = {s.row for s in reading.skipped if s.reason in aside}
    rows |= {problem.row for problem in reading.problems if problem.row}
    rows |= {row for missing in reading.missing for row in missing.rows}
    rows |= {row for one in reading.questions if one.answer is None for row in one.rows}
    tags = (tag for row in rows for tag in _cells(table, reading, row, "tag"))
    return {tag_key(f"{tag} {leg}") for tag in tags for leg in ("", "VL", "RL")}


def tag_key(tag: str) -> str:
    """Case counts, since two GlobalIds may differ in nothing else."""
    return " ".join(tag.split())


def match(old: Sequence[Placed], listed: Sequence[Listed], catalog: Catalog) -> dict[int, Placed]:
    """The project's pipe for each index of `listed` that has one. Doubt makes no pair."""
    pairs: dict[int, Placed] = {}
    free = {placed.pipe.id: placed for placed in old}

    def pair(key: Callable[[Pipe, Section], Hashable], *, alike: bool) -> None:
        """Pipes that are `alike` under the key may pair in any order; others only one to one."""
        ours: defaultdict[Hashable, deque[Placed]] = defaultdict(deque)
        for placed in free.values():
            ours[key(*placed)].append(placed)
        keys = {i: key(e.pipe, e.section) for i, e in enumerate(listed) if i not in pairs}
        uses = Counter(keys.values())
        for index, value in keys.items():
            single = uses[value] == len(ours[value]) == 1 and listed[index].pipe.tag
            if ours[value] and (alike or single):
                pairs[index] = free.pop(ours[value].popleft().pipe.id)

    def where(pipe: Pipe, section: Section) -> Hashable:
        return tag_key(pipe.tag), section.system, section.room

    def whole(pipe: Pipe, section: Section) -> Hashable:
        return where(pipe, section), outer_diameter_mm(pipe, catalog), pipe.length_m

    pair(lambda pipe, _: tag_key(pipe.tag), alike=False)
    pair(lambda pipe, section: (whole(pipe, section), values_of(section, CLIMATE)), alike=True)
    pair(whole, alike=True)
    pair(where, alike=False)
    pair(lambda pipe, _: tag_key(pipe.tag).casefold(), alike=False)
    return pairs


def _size(old: Pipe, entry: Listed, catalog: Catalog) -> dict[str, Any]:
    new, names_series = entry.pipe, "series" in entry.supplied
    same = outer_diameter_mm(old, catalog) == outer_diameter_mm(new, catalog)
    if same and (not names_series or new.series == old.series):
        return {}
    series = new.series
    if not names_series and _OUTER not in entry.supplied:
        own = catalog.series.get(old.series)
        series = old.series if own and new.dn and own.by_dn(new.dn) else series
    return {"series": series, "dn": new.dn, "outer_diameter_mm": new.outer_diameter_mm}


def updated(old: Pipe, entry: Listed, catalog: Catalog) -> Pipe:
    fields = [name for name in _QUANTITIES if name in entry.supplied]
    if old.set_thickness_mm is None and entry.pipe.set_thickness_mm is not None:
        fields += ["set_thickness_mm", "reason"]
    values = {name: getattr(entry.pipe, name) for name in fields}
    return old.model_copy(update=values | _size(old, entry, catalog))
