"""Which sheets of a workbook are pipe lists, and which only sum up the others."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import Literal, TypeAlias

from app.catalog.catalog import Catalog
from app.exchange.lists.choices import Choices, Fill
from app.exchange.lists.header import SIZE_ROLES
from app.exchange.lists.marked import first_rows
from app.exchange.lists.reading import interpret
from app.exchange.lists.result import Reading
from app.exchange.lists.table import Table

Kind: TypeAlias = Literal["list", "summary", "doubtful", "hidden", "spare", "other"]
"""`doubtful` is named like a summary, but does not add up. `spare` is an old state or an example
by its name, or has no lengths where others have. `other` is no pipe list."""

_SUMMARY = re.compile(
    r"summ|total|gesamt|zusammen|[üu]e?bersicht|overview|r[ée]cap|riepilogo|pivot|auszug|^alle?\b",
    re.IGNORECASE,
)
_SPARE = re.compile(
    r"(?<![^\W_])(?:alt|old|backup|beispiel|example|vorlage|template|muster)(?![^\W_])", re.I
)
_ANY = Choices(
    fill=Fill(medium_c=6, ambient_c=24, rh_percent=60, service="chilled"),
    hidden_rows="take",
    struck_rows="take",
)


def sheet_kinds(tables: Sequence[Table], catalog: Catalog) -> list[Kind]:
    if len(tables) == 1:
        return ["list"]
    probes = [interpret(first_rows(table), _ANY, catalog) for table in tables]
    measured = [_is_list(probe) and _has(probe, "length_m") for probe in probes]
    kinds: list[Kind] = []
    for table, probe, has_lengths in zip(tables, probes, measured, strict=True):
        if not _is_list(probe) and not (table.marks.faults and _has(probe, *SIZE_ROLES)):
            kinds.append("other")
        elif any(remark.code == "hidden_sheet" for remark in table.remarks):
            kinds.append("hidden")
        else:
            is_bare = any(measured) and not has_lengths and not _has(probe, "length_m", "tag")
            kinds.append("spare" if is_bare or _SPARE.search(table.name) else "list")
    lists = [index for index, kind in enumerate(kinds) if kind == "list"]
    named = [index for index in lists if _SUMMARY.search(tables[index].name)]
    if len(lists) < 2 or named == lists:
        return kinds
    readings = {index: interpret(tables[index], _ANY, catalog) for index in lists}
    lengths = {index: _lengths(reading) for index, reading in readings.items()}
    for index in named or lists:
        others = [i for i in lists if i != index and i not in named and lengths[i]]
        own, parts = lengths[index], sum((lengths[i] for i in others), Counter[float]())
        agrees = all(abs(own[d] - parts[d]) <= max(51, own[d] / 1000) for d in {*own, *parts})
        # One size alone adds up by chance, and two storeys may be alike.
        is_telling = len(own) > 1 and (
            len(others) > 1 or any(_condenses(readings[index], readings[i]) for i in others)
        )
        if agrees and own and (named or is_telling):
            kinds[index] = "summary"
        elif named:
            kinds[index] = "doubtful"
    return kinds


def _condenses(one: Reading, other: Reading) -> bool:
    return one.pipe_count < other.pipe_count and not _has(one, "tag")


def _has(reading: Reading, *roles: str) -> bool:
    return any(column.role in roles for column in reading.columns)


def _is_list(reading: Reading) -> bool:
    """A column of sizes with figures in it, whether or not each row can be read."""
    samples = (s for c in reading.columns if c.role in SIZE_ROLES for s in c.samples)
    return bool(reading.sections) or any(sign.isdigit() for text in samples for sign in text)


def _lengths(reading: Reading) -> Counter[float]:
    """In mm, by size."""
    lengths: Counter[float] = Counter()
    for pipe in (pipe for plan in reading.plans for pipe in plan.pipes):
        lengths[pipe.dn or pipe.outer_diameter_mm or 0] += round(pipe.length_m * 1000)
    return lengths
