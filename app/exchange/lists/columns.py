"""What each column holds, in which unit and with which decimal mark."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from statistics import median

from app.exchange.lists import vocabulary
from app.exchange.lists.cells import listed_thickness_mm, service_labelled
from app.exchange.lists.choices import UNITS, Choices, Role
from app.exchange.lists.header import SIZE_ROLES, Header
from app.exchange.lists.result import Column, Problem, Use
from app.exchange.lists.shapes import MEASURES, shape_roles
from app.exchange.lists.sizes import size_convention
from app.exchange.lists.table import Cell, Remark, cell_text
from app.exchange.lists.unread import QUESTIONS, looks_like
from app.exchange.lists.vocabulary import UNIT_WORDS, fold, named_in, understand, unit_stated
from app.sizing.fittings import FITTINGS
from app.text.numbers import readings
from app.text.problems import InputError
from app.text.words import messages

_REPEATABLE = frozenset(
    ("ignore", "medium_c", "warm_medium_c", "ambient_c", "rh_percent", *FITTINGS)
)
_NUMERIC = frozenset((*UNITS, "rh_percent", "nominal_sd_m", "area_m2"))
_MARKED_NUMBER = re.compile(r"\d[\d']*[.,][\d.,']*\d")
_STARTS_WITH_NUMBER = re.compile(r"(?:(?:VL|RL|Vorlauf|Rücklauf):?|ca\.)?[-−–+± ]*\d")
_WEAK = re.compile(
    "(?:lfd)?(?:nr|no?|numero|id)|pos.*|item|name|bez.*|.*(?:typ|type|ierung|cation)"
)
_MEDIUM_OR_NAME = ("medium", "fluid", "fluide", "fluido", "eau", "acqua")
_NAMES_A_MATERIAL = re.compile("stoff|material|insulant")
_OWN_EXPORT = frozenset(fold(heading) for heading in messages()["export.finished"])
_SAMPLES = 3
_LONGEST_USUAL_M = 500


@dataclass
class Layout:
    columns: list[Column] = field(default_factory=list)
    decimal_mark: str | None = None
    column_marks: dict[int, str | None] = field(default_factory=dict)
    unit_columns: dict[int, int] = field(default_factory=dict)
    """For a column of lengths, the one beside it that has each row's unit."""
    problems: list[Problem] = field(default_factory=list)
    remarks: list[Remark] = field(default_factory=list)
    unread: list[Column] = field(default_factory=list)
    """Those without a role that the planner neither is asked about nor has left out."""

    def having(self, *roles: str) -> list[Column]:
        return [column for column in self.columns if column.role in roles]


def lay_out(header: Header, rows: Sequence[Sequence[Cell]], choices: Choices) -> Layout:
    """`rows` are those under the header."""
    width = max(len(header.headings), max(map(len, rows), default=0))
    cells: list[list[Cell]] = [[] for _ in range(width)]
    for row in rows:
        if len(row) - row.count(None) > 1 or width == 1:
            for index, cell in enumerate(row):
                if cell is not None:
                    cells[index].append(cell)
    headings = header.headings + ("",) * (width - len(header.headings))
    layout = Layout()
    roles = _roles(headings, cells, choices)
    for index, role in enumerate(roles):
        is_free = roles[index + 1 : index + 2] == ["ignore"]
        if role == "length_m" and is_free and _has_unit_column(index, headings, cells):
            layout.unit_columns[index] = index + 1
            values = {"heading": headings[index + 1][:120]}
            layout.remarks.append(Remark(code="unit_column", values=dict(values), level="info"))
        if headings[index] or cells[index] or role != "ignore":
            texts = dict.fromkeys(cell_text(cell)[:60] for cell in cells[index][:200])
            samples, holds_units = tuple(texts)[:_SAMPLES], index - 1 in layout.unit_columns
            column = Column(index, headings[index][:120], role, None, samples, holds_units)
            column = _with_unit(column, cells[index], choices, layout)
            if role in SIZE_ROLES:
                column = replace(column, convention=size_convention(column, cells[index]))
            layout.columns.append(column)
    marks = {c.index: _marks_shown(cells[c.index]) for c in layout.having(*_NUMERIC)}
    layout.decimal_mark = choices.decimal_mark or _only(set().union(*marks.values()))
    layout.column_marks = {
        c.index: layout.decimal_mark or _only(marks.get(c.index, set())) for c in layout.columns
    }
    _review(layout, header, choices)
    if layout.having(*SIZE_ROLES):
        _review_unread(layout, cells, choices)
    return layout


def _has_unit_column(index: int, headings: Sequence[str], cells: Sequence[list[Cell]]) -> bool:
    """Whether the next column is one of units, with a length's among them."""
    if index + 1 == len(headings) or not vocabulary.UNIT_COLUMN.fullmatch(
        fold(headings[index + 1])
    ):
        return False
    units = {UNIT_WORDS.get(cell_text(cell).casefold().rstrip(".")) for cell in cells[index + 1]}
    return not units.isdisjoint(UNITS["length_m"])


def _is_leg(heading: str) -> bool:
    return bool(vocabulary.LEG_LENGTH.match(fold(heading)))


def _roles(headings: Sequence[str], cells: Sequence[list[Cell]], choices: Choices) -> list[Role]:
    """Of several columns that claim one role, the chosen or the best named one gets it."""
    chosen = shape_roles(headings, cells) | choices.roles
    roles = [chosen.get(i) or _role(h, cells[i]) for i, h in enumerate(headings)]
    names = [fold(heading) for heading in headings]
    if not _OWN_EXPORT.isdisjoint(names):
        # Its thicknesses are results, and those that a planner has set have their own column.
        results = (i for i, role in enumerate(roles) if role == "listed_thickness_mm")
        for i in set(results) - choices.roles.keys():
            roles[i] = "ignore"
    for i, heading in enumerate(headings):
        is_amount = i not in choices.roles and understand(heading)[0] == "quantity"
        if is_amount and "length_m" not in roles and _has_unit_column(i, headings, cells):
            roles[i] = "length_m"
    for i, name in enumerate(names):
        # Beside a system's column, these two say what flows in it.
        is_second = roles[i] == "system" and i not in choices.roles and roles.count("system") > 1
        if is_second and name in ("service", *_MEDIUM_OR_NAME):
            labels = (service_labelled(cell_text(cell)) for cell in cells[i][:50])
            roles[i] = "service" if name == "service" and None not in labels else "fluid"
    lengths = [i for i, role in enumerate(roles) if role == "length_m" and cells[i]]
    legs = lengths if all(_is_leg(headings[i]) for i in lengths) else []

    def rank(i: int) -> tuple[bool, ...]:
        vague = _WEAK.fullmatch(names[i]) or vocabulary.VAGUE_TEMPERATURE.fullmatch(names[i])
        vague = vague or vocabulary.LEG_LENGTH.match(names[i])
        is_room = names[i].startswith(("raum", "room"))
        return i not in choices.roles, not cells[i], bool(vague), names[i] == "medium", not is_room

    taken: set[Role] = set()
    for i in sorted(range(len(roles)), key=rank):
        repeatable = roles[i] in _REPEATABLE and not vocabulary.VAGUE_TEMPERATURE.fullmatch(
            names[i]
        )
        if roles[i] in taken and not repeatable and i not in choices.roles and i not in legs:
            roles[i] = "ignore"
        taken.add(roles[i])
    if any(roles[i] == "length_m" and vocabulary.TOTAL_LENGTH.match(names[i]) for i in lengths):
        # A total has been multiplied by the count already.
        return [
            "ignore" if role == "quantity" and i not in choices.roles else role
            for i, role in enumerate(roles)
        ]
    return roles


def _role(heading: str, cells: list[Cell]) -> Role:
    """A few headings have two meanings, and their cells tell which."""
    role, name = understand(heading)[0], fold(heading)
    texts = [cell_text(cell) for cell in cells[:50]]
    if not texts:
        return role
    if name in _MEDIUM_OR_NAME and not any(map(_STARTS_WITH_NUMBER.match, texts)):
        return "system"
    if role == "medium_c" and all(text.endswith("mm") for text in texts):
        return "ignore"
    if role == "material" and not _NAMES_A_MATERIAL.search(name):
        # "Dämmung" may hold the material, its thickness, or a yes.
        if any(named_in(text, vocabulary.MATERIALS) for text in texts):
            return role
        return "listed_thickness_mm" if any(map(listed_thickness_mm, texts)) else "ignore"
    if name in ("material", "materiau", "materiale") and all(
        named_in(text, vocabulary.MATERIALS) for text in texts
    ):
        return "material"
    if role == "service" and not any(
        service_labelled(text) is not None or vocabulary.services_named(text) for text in texts
    ):
        return "ignore"
    if name == "lage" and not any(named_in(text, vocabulary.ORIENTATIONS) for text in texts):
        return "room"
    if name in ("rohr", "pipe") and all(re.match(r"DN|Ø|Cu ?\d", text) for text in texts):
        return "size"
    if name == "place" and not any(named_in(text, vocabulary.PLACES) for text in texts):
        return "room"
    if name in ("anzahl", "count", "menge", "quantity", "qty") and not any(
        text.isdigit() for text in texts
    ):
        return "ignore"
    return role


def _with_unit(column: Column, cells: list[Cell], choices: Choices, layout: Layout) -> Column:
    allowed = UNITS.get(column.role)
    if not allowed:
        return column
    word = unit_stated(column.heading) if column.role in MEASURES else understand(column.heading)[1]
    stated = choices.units.get(column.index) or UNIT_WORDS.get(word)
    if stated in allowed:
        return replace(column, unit=stated)
    if stated or word in ("km", "dm"):
        cause = InputError("list_unit", unit=stated or word, known=allowed)
        layout.problems.append(Problem(None, column, cause))
    elif (
        column.role == "length_m"
        and column.index not in layout.unit_columns
        and _look_like_mm(cells)
    ):
        layout.problems.append(Problem(None, column, InputError("list_length_unit")))
        return column
    return replace(column, unit=allowed[0])


def _look_like_mm(cells: list[Cell]) -> bool:
    bare = [min(found.values()) for c in cells[:1000] if (found := readings(cell_text(c)))]
    return len(bare) > 1 and median(bare) >= _LONGEST_USUAL_M


def _marks_shown(cells: Iterable[Cell]) -> set[str]:
    texts = {cell for cell in cells if isinstance(cell, str)}
    numbers = {number for text in texts for number in _MARKED_NUMBER.findall(text[:60])}
    return {mark for found in map(readings, numbers) if len(found) == 1 for mark in found}


def _only(marks: set[str]) -> str | None:
    return next(iter(marks)) if len(marks) == 1 else None


def _review(layout: Layout, header: Header, choices: Choices) -> None:
    if not layout.having(*SIZE_ROLES):
        cause = InputError("list_no_size_column" if header.row else "list_no_header")
        layout.problems.append(Problem(None, None, cause))
        return
    seen: set[Role] = set()
    lengths = [column.heading for column in layout.having("length_m")]
    repeatable = _REPEATABLE
    if len(lengths) > 1 and all(map(_is_leg, lengths)):
        repeatable |= {"length_m"}
        layout.remarks.append(Remark(code="lengths_added", values={"names": ", ".join(lengths)}))
    for column in layout.columns:
        if column.role in seen - repeatable:
            layout.problems.append(Problem(None, column, InputError("list_role_twice")))
        seen.add(column.role)
    if "length_m" not in seen:
        layout.remarks.append(Remark(code="no_lengths"))
    media = layout.having("medium_c")
    if len(media) == 1 and media[0].index not in choices.roles:
        name, values = fold(media[0].heading), {"heading": media[0].heading}
        if vocabulary.RETURN_ONLY.fullmatch(name):
            layout.problems.append(Problem(None, media[0], InputError("list_return_only")))
        elif vocabulary.VAGUE_TEMPERATURE.fullmatch(name):
            layout.remarks.append(Remark(code="taken_as_medium", values=dict(values)))
    for column in layout.having("quantity"):
        layout.remarks.append(Remark(code="quantity_column", values={"heading": column.heading}))


def _review_unread(layout: Layout, cells: Sequence[list[Cell]], choices: Choices) -> None:
    settled = {*choices.roles, *layout.unit_columns.values()}
    unread = [c for c in layout.having("ignore") if c.samples and c.index not in settled]
    for column in tuple(unread):
        if kind := looks_like(column, cells[column.index], layout.columns):
            layout.problems.append(Problem(None, column, InputError(QUESTIONS[kind])))
            unread.remove(column)
    doubtful = [c.heading for c in unread if vocabulary.ABOUT_CLIMATE.search(fold(c.heading))]
    if doubtful:
        layout.remarks.append(Remark(code="climate_unread", values={"names": ", ".join(doubtful)}))
    unread = [column for column in unread if column.heading not in doubtful]
    layout.unread = unread


def mark_used(layout: Layout, uses: Mapping[int, Use]) -> list[Remark]:
    """Marks the columns without a role that told something, and names the others."""
    layout.columns = [
        replace(c, use=uses[c.index]) if c.role == "ignore" and c.index in uses else c
        for c in layout.columns
    ]
    names = ", ".join(c.heading or c.letter for c in layout.unread if c.index not in uses)
    return [Remark(code="columns_unread", values={"names": names}, level="info")] if names else []
