"""A project's history as a planner reads it: page by page, with keystrokes joined.

However large a revision is, only its first entries and its counts leave the database.
"""

import datetime as dt
import json
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, TypeAlias

from sqlalchemy import ColumnElement, Connection, and_, case, func, select

from app.store.change import ORDER, PLACEMENT
from app.store.history import Entry
from app.store.kinds import KINDS
from app.store.models import ChangeRow, PartRow
from app.store.tree import PARTS, fetch

EVENTS_PER_PAGE = 40
ENTRIES_PER_EVENT = 8
ENTRIES_PER_PAGE = 200
_REVISIONS_PER_PAGE = 600
_TYPING_PAUSE = dt.timedelta(minutes=1)
_TIMES = dt.datetime.min + dt.timedelta(days=2), dt.datetime.max - dt.timedelta(days=2)  # noqa: DTZ901

Verb: TypeAlias = Literal["added", "removed", "moved", "changed"]


class Tally(NamedTuple):
    kind: str
    verb: Verb
    parts: int


@dataclass
class Event:
    """One revision, or a run of revisions in which one person typed in one field."""

    revision: int
    at: dt.datetime
    author: str
    action: str
    note: str
    size: int
    entries: list[Entry] = field(default_factory=list)
    tallies: list[Tally] = field(default_factory=list)
    """For an event that has more entries than it shows."""

    @property
    def is_typing(self) -> bool:
        fields = [entry.field not in ("", PLACEMENT) for entry in self.entries]
        return self.action == "edit" and len(fields) == self.size and all(fields)


def verb_of(entry: Entry) -> Verb:
    if entry.field:
        return "moved" if entry.field == PLACEMENT else "changed"
    return "removed" if entry.old else "added"


def tally(entries: Iterable[Entry]) -> list[Tally]:
    distinct = dict.fromkeys((entry.kind, verb_of(entry), entry.part_id) for entry in entries)
    return [Tally(*key, n) for key, n in Counter(key[:2] for key in distinct).items()]


_IS_NOTE = ChangeRow.kind == "note"
_SHOWN = and_(~_IS_NOTE, ~ChangeRow.field.startswith(ORDER))


def _brief(value: Any) -> ColumnElement[str]:
    """Whole parts can be very large, and only a pipe's fields are shown."""
    whole = and_(ChangeRow.field == "", ChangeRow.kind != "pipe", value != "null")
    return case((whole, "[0,{}]"), else_=value)


def _entries(
    connection: Connection, project_id: str, *where: ColumnElement[bool], page: int | None = None
) -> list[Entry]:
    columns = (getattr(ChangeRow, name) for name in Entry._fields[:-2])
    query = select(*columns, _brief(ChangeRow.old), _brief(ChangeRow.new))
    query = query.where(ChangeRow.project_id == project_id, _SHOWN, *where)
    query = query.order_by(ChangeRow.revision, ChangeRow.entry)
    if page is not None:
        query = query.offset(page * ENTRIES_PER_PAGE).limit(ENTRIES_PER_PAGE)
    rows = connection.execute(query)
    return [Entry._make((*row[:-2], json.loads(row[-2]), json.loads(row[-1]))) for row in rows]


def _heads(
    connection: Connection, project_id: str, where: ColumnElement[bool], limit: int
) -> list[Event]:
    query = select(
        ChangeRow.revision,
        func.max(ChangeRow.at),
        func.max(ChangeRow.author),
        func.max(ChangeRow.action),
        func.max(case((_IS_NOTE, ChangeRow.label), else_="")),
        func.count(case((_SHOWN, 1))),
    )
    query = query.where(ChangeRow.project_id == project_id, where).group_by(ChangeRow.revision)
    rows = connection.execute(query.order_by(ChangeRow.revision.desc()).limit(limit))
    # A project file may hold a time that no time zone can show.
    return [
        Event(n, min(max(at, _TIMES[0]), _TIMES[1]), author, action, note, size)
        for n, at, author, action, note, size in rows
    ]


def _count(connection: Connection, project_id: str, events: Iterable[Event]) -> None:
    by_revision = {event.revision: event for event in events}
    verb = case(
        (ChangeRow.field == PLACEMENT, "moved"),
        (ChangeRow.field != "", "changed"),
        (ChangeRow.old != "null", "removed"),
        else_="added",
    )
    rows = select(ChangeRow.revision, ChangeRow.kind, verb.label("verb"), ChangeRow.part_id)
    where = ChangeRow.project_id == project_id, ChangeRow.revision.in_(by_revision), _SHOWN
    *keys, _ = rows.where(*where).distinct().subquery().c
    query = select(*keys, func.count()).group_by(*keys).order_by(*keys)
    for revision, *counted in connection.execute(query):
        by_revision[revision].tallies.append(Tally._make(counted))


def _joined(events: list[Event]) -> tuple[list[Event], int | None]:
    """A page of the events, the newest first, and the revision at which the next one starts."""
    page: list[Event] = []
    typing: dict[str, tuple[Event, dt.datetime]] = {}
    last_writer: dict[tuple[str, str], Event] = {}
    for index, event in enumerate(events):
        if index == _REVISIONS_PER_PAGE:
            return page, event.revision
        fields = {(entry.part_id, entry.field): entry for entry in event.entries}
        run, since = typing.get(event.author, (None, event.at))
        if (
            run is not None
            and event.is_typing
            and since - event.at <= _TYPING_PAUSE
            and any(last_writer.get(key) is run for key in fields)
            and len(fields) <= 2
        ):
            later = {(entry.part_id, entry.field): entry for entry in run.entries}
            joined = {k: later.get(k, entry)._replace(old=entry.old) for k, entry in fields.items()}
            run.entries = list((later | joined).values())
            run.size = len(run.entries)
        elif len(page) == EVENTS_PER_PAGE:
            return page, event.revision
        else:
            page.append(run := event)
        last_writer |= dict.fromkeys(fields, run)
        if event.is_typing:
            typing[event.author] = run, event.at
        else:
            typing.clear()
    return page, None


def events(connection: Connection, project_id: str, start: int) -> tuple[list[Event], int | None]:
    """A page from the revision `start` backwards, and the start of the next."""
    heads = _heads(connection, project_id, ChangeRow.revision <= start, _REVISIONS_PER_PAGE + 1)
    where = (
        ChangeRow.revision.in_([event.revision for event in heads]),
        ChangeRow.entry < 2 * ENTRIES_PER_EVENT,
    )
    by_revision: defaultdict[int, list[Entry]] = defaultdict(list)
    for entry in _entries(connection, project_id, *where):
        by_revision[entry.revision].append(entry)
    for event in heads:
        found = by_revision[event.revision]
        event.entries = found if event.size <= ENTRIES_PER_EVENT else found[:3]
    page, older = _joined(heads)
    _count(connection, project_id, (event for event in page if event.size > len(event.entries)))
    return page, older


def event_at(
    connection: Connection, project_id: str, revision: int, page: int | None = None
) -> Event | None:
    """One revision; with a `page`, with that page of its entries."""
    for event in _heads(connection, project_id, ChangeRow.revision == revision, 1):
        if page is not None:
            where = ChangeRow.revision == revision
            event.entries = _entries(connection, project_id, where, page=page)
            _count(connection, project_id, [event])
        return event
    return None


def labels(connection: Connection, project_id: str, part_ids: Collection[str]) -> dict[str, str]:
    """The latest names of parts, also of those that are gone."""
    where = ChangeRow.project_id == project_id, ChangeRow.part_id.in_(part_ids)
    query = select(ChangeRow.part_id, ChangeRow.label).where(*where, ChangeRow.field == "")
    rows = connection.execute(query.where(~_IS_NOTE).order_by(ChangeRow.revision))
    editable = [name for name, kind in KINDS.items() if kind.editable]
    parts = PARTS.filter_by(project_id=project_id).where(
        PartRow.id.in_(part_ids), PartRow.kind.in_(editable)
    )
    return {row[0]: row[1] for row in rows} | {p.id: p.label for p in fetch(connection, parts)}
