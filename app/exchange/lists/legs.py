"""Lists that put flow and return, or other pipes, side by side in one row."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from app.exchange.lists.cells import NOTHING
from app.exchange.lists.choices import UNITS, Choices
from app.exchange.lists.columns import Layout, lay_out
from app.exchange.lists.header import SIZE_ROLES, Header
from app.exchange.lists.rows import Row
from app.exchange.lists.table import Cell, Remark, Table, cell_text
from app.exchange.lists.vocabulary import UNIT_WORDS, fold, row_words, understand
from app.sizing.fittings import FITTINGS

_WORDS = row_words("legs")
_OWN_ROLES = frozenset((*SIZE_ROLES, "length_m", "quantity", "series", "vertical", *FITTINGS))


class Leg(NamedTuple):
    name: str
    columns: frozenset[int]


@dataclass(frozen=True)
class Legs:
    all: tuple[Leg, ...] = ()

    def of(self, row: Row) -> Iterator[tuple[str, Row]]:
        """The row once for each leg that it fills, without the cells of the others."""
        used = [
            leg
            for leg in self.all
            if any(row.cells.get(i, "-") not in (*NOTHING, "0", 0.0) for i in leg.columns)
        ]
        if not used:
            yield "", row
        for leg in used:
            foreign = {i for other in self.all if other is not leg for i in other.columns}
            cells = {i: cell for i, cell in row.cells.items() if i not in foreign}
            headings = row.headings if leg.name in _WORDS else (leg.name, *row.headings)
            yield leg.name, replace(row, cells=cells, headings=headings)


def _labels(table: Table, header: Header) -> list[tuple[str, str]]:
    """Each column's group and its own heading. A group reaches to the right."""
    if not header.row:
        return []
    own = [cell_text(cell) for cell in table.rows[header.last_row - 1]]
    above = table.rows[header.last_row - 2] if header.last_row > 1 else ()
    if header.row == header.last_row and len(above) - above.count(None) < 2:
        above = ()
    labels, group = [], ""
    for index, text in enumerate(own):
        upper = cell_text(above[index]) if index < len(above) else ""
        group = upper or (group if text else "")
        labels.append((group, text))
    return labels


def _by_words(labels: Sequence[tuple[str, str]]) -> dict[int, tuple[str, str]]:
    """A column's leg, and its heading without the leg's word."""
    found = {}
    for index, texts in enumerate(labels):
        legs = [name for name, word in _WORDS.items() if any(map(word.search, texts))]
        if len(legs) == 1:
            group, own = (_WORDS[legs[0]].sub("", text).strip(" -_/") for text in texts)
            forms = (f"{group} {own}".strip(), own, group)
            if name := next((f for f in forms if understand(f)[0] in _OWN_ROLES), None):
                found[index] = legs[0], name
    return found


def _by_repetition(labels: Sequence[tuple[str, str]]) -> dict[int, tuple[str, str]]:
    """The same for a size and a length that come again under the same headings."""
    places: dict[str, list[int]] = {}
    for index, (_, own) in enumerate(labels):
        if understand(own)[0] in _OWN_ROLES:
            places.setdefault(fold(own), []).append(index)
    repeated = [indexes for indexes in places.values() if indexes[1:]]
    roles = {understand(labels[indexes[0]][1])[0] for indexes in repeated}
    if "length_m" not in roles or len({len(indexes) for indexes in repeated}) > 1:
        return {}
    groups = [labels[index][0] for index in repeated[0]]
    names = groups if len(set(filter(None, groups))) == len(groups) else None
    return {
        index: (names[place] if names else f"({place + 1})", labels[index][1])
        for indexes in repeated
        for place, index in enumerate(indexes)
    }


def _is_one_pipe(
    rows: Sequence[Sequence[Cell]], labels: Sequence[tuple[str, str]], roles: Mapping[int, str]
) -> bool:
    """Flow and return under one heading, always of one size, whose lengths just add up."""
    sizes = [index for index, role in roles.items() if role in SIZE_ROLES]
    return (
        list(roles.values()).count("length_m") > 1
        and all(understand(labels[index][0])[0] in SIZE_ROLES for index in sizes)
        and all(len({tuple(row[i : i + 1]) for i in sizes}) == 1 for row in rows)
    )


def lay_out_legs(table: Table, header: Header, choices: Choices) -> tuple[Layout, Legs]:
    """There are legs where each has a size of its own."""
    rows, labels = table.rows[header.last_row :], _labels(table, header)
    for found in (_by_words(labels), _by_repetition(labels)):
        roles = {i: choices.roles.get(i) or understand(name)[0] for i, (_, name) in found.items()}
        names = dict.fromkeys(found[i][0] for i in sorted(found) if roles[i] in SIZE_ROLES)
        if len(names) > 1 and not _is_one_pipe(rows, labels, roles):
            break
    else:
        return lay_out(header, rows, choices), Legs()
    stated = {i: UNIT_WORDS.get(understand(name)[1]) for i, (_, name) in found.items()}
    units = {i: unit for i, unit in stated.items() if unit and unit in UNITS.get(roles[i], ())}
    update = {"roles": choices.roles | roles, "units": units | choices.units}
    layout = lay_out(header, rows, choices.model_copy(update=update))
    layout.problems = [
        problem
        for problem in layout.problems
        if not (problem.cause.code == "list_role_twice" and problem.column)
        or problem.column.index not in found
    ]
    layout.remarks = [remark for remark in layout.remarks if remark.code != "lengths_added"]
    layout.remarks.append(Remark(code="legs", values={"names": ", ".join(names)}, level="info"))
    own = {i: leg for i, (leg, _) in found.items() if roles[i] in _OWN_ROLES}
    legs = (Leg(name, frozenset(i for i in own if own[i] == name)) for name in names)
    return layout, Legs(tuple(legs))
