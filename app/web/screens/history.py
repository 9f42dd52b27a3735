"""A project's history, one revision of it, and restoring an earlier state."""

import json
from typing import Annotated, Any

from fastapi import APIRouter, Path, Query, Response

from app.store import rewind, timeline
from app.store.change import ORDER, history_of
from app.store.database import NotFoundError
from app.store.history import Entry
from app.store.models import LAST_REVISION
from app.store.timeline import ENTRIES_PER_PAGE, Event
from app.store.tree import load_tree
from app.web.history_words import Narrator, named_parts
from app.web.visit import CurrentVisit, Posted, Visit

router = APIRouter(prefix="/projects/{project_id}/history")

Revision = Annotated[int, Path(ge=0, le=LAST_REVISION)]
Page = Annotated[int, Query(ge=0, le=100_000)]


def _pager(page: int, size: int) -> dict[str, int | None]:
    more = (page + 1) * ENTRIES_PER_PAGE < size
    return {"previous": page - 1 if page else None, "next": page + 1 if more else None}


@router.get("")
def show_history(
    visit: CurrentVisit,
    project_id: str,
    start: Annotated[int, Query(ge=-1, le=LAST_REVISION)] = LAST_REVISION,
    before_restore: Annotated[int | None, Query(ge=0, le=LAST_REVISION)] = None,
) -> Response:
    with visit.database.read() as connection:
        tree = visit.enter(load_tree(connection, project_id, ()))
        events, older = timeline.events(connection, project_id, start)
        wanted = named_parts(entry for event in events for entry in event.entries)
        names = timeline.labels(connection, project_id, wanted)
    return visit.page(
        "screens/history/page.html",
        events=events,
        older=older,
        is_newest=start >= tree.revision,
        before_restore=before_restore if before_restore == tree.revision - 1 else None,
        say=Narrator(visit.t, names, tree.catalog),
    )


@router.get("/{revision}")
def show_revision(
    visit: CurrentVisit, project_id: str, revision: Revision, page: Page = 0
) -> Response:
    with visit.database.read() as connection:
        tree = visit.enter(load_tree(connection, project_id, ()))
        event = timeline.event_at(connection, project_id, revision, page)
        if event is None:
            raise NotFoundError(revision)
        names = timeline.labels(connection, project_id, named_parts(event.entries))
    return visit.page(
        "screens/history/revision.html",
        event=event,
        pager=_pager(page, event.size),
        say=Narrator(visit.t, names, tree.catalog),
    )


def _foreseen(wanted: rewind.Restoration, event: Event) -> list[Entry]:
    """The entries that the restoration would write."""
    stamp: dict[str, Any] = {
        "revision": event.revision,
        "at": event.at,
        "author": "",
        "action": "restore",
    }
    return [
        Entry(**stamp | row | {"old": json.loads(row["old"]), "new": json.loads(row["new"])})
        for pair in wanted.pairs
        for row in history_of(*pair)
        if not row["field"].startswith(ORDER)
    ]


def _preview(visit: Visit, project_id: str, revision: int, page: int, status: int) -> Response:
    with visit.database.read() as connection:
        wanted = rewind.restoration(connection, project_id, revision)
        event = timeline.event_at(connection, project_id, revision)
    assert event is not None
    visit.enter(wanted.now)
    entries = _foreseen(wanted, event)
    shown = entries[page * ENTRIES_PER_PAGE :][:ENTRIES_PER_PAGE]
    parts = wanted.then.parts | wanted.now.parts
    names = {key: parts[key].label for key in named_parts(shown) if key in parts}
    return visit.page(
        "screens/history/restore.html",
        status,
        event=event,
        differs=bool(wanted.pairs),
        entries=shown,
        tallies=timeline.tally(entries),
        pager=_pager(page, len(entries)),
        stale=status == 409,
        say=Narrator(visit.t, names, wanted.now.catalog, wanted.then.catalog),
    )


@router.get("/{revision}/restore")
def preview_restore(
    visit: CurrentVisit, project_id: str, revision: Revision, page: Page = 0
) -> Response:
    return _preview(visit, project_id, revision, page, 200)


@router.post("/{revision}/restore")
def restore(visit: CurrentVisit, project_id: str, revision: Revision, posted: Posted) -> Response:
    text = posted.get("seen", "")
    seen = int(text) if text.isdecimal() and len(text) <= 10 else -1
    if not rewind.restore(visit.database, project_id, revision, seen, visit.author):
        return _preview(visit, project_id, revision, 0, 409)
    return visit.redirect(f"/projects/{project_id}/history", before_restore=seen)
