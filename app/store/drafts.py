"""Large changes, worked out before the lock is taken. On SQLite that lock holds up everyone."""

from collections.abc import Callable, Collection
from contextlib import suppress

from sqlalchemy import select

from app.store.change import Change, changing, history_of
from app.store.database import Database
from app.store.kinds import KINDS
from app.store.models import ChangeRow
from app.store.tree import load_tree

_ATTEMPTS = 2


class _NeedsLockError(Exception):
    """The work has to read what it has written."""


class _Draft(Change):
    """A change on a snapshot, which writes nothing."""

    def flush(self) -> None:
        raise _NeedsLockError

    def write_history(self) -> None:
        for part_id, new in self._pending.items():
            if (old := self._stored[part_id]) != new:
                self._histories[part_id] = new, list(history_of(old, new))

    def overtaken(self, change: Change) -> set[str]:
        """The parts that it has read and that others have changed since."""
        if change.revision == self.revision:
            return set()
        since = ChangeRow.project_id == self.project_id, ChangeRow.revision > self.revision
        query = select(ChangeRow.part_id).where(*since, ChangeRow.kind != "note")
        # What the catalogue may take in depends on the whole project.
        catalog = {KINDS["catalog"].part_id(self.project_id)} & self._pending.keys()
        return catalog | (self._stored.keys() & set(change.connection.scalars(query)))

    def hand_over(self, change: Change, without: Collection[str]) -> None:
        change._stored |= {i: part for i, part in self._stored.items() if i not in without}
        change._pending |= {i: part for i, part in self._pending.items() if i not in without}
        change._histories |= {i: own for i, own in self._histories.items() if i not in without}
        change.may_exceed_limits = self.may_exceed_limits and change.revision == self.revision


def _drafted(
    database: Database, project_id: str, work: Callable[[Change], None]
) -> "_Draft | None":
    with database.read() as connection, suppress(_NeedsLockError):
        head = load_tree(connection, project_id, ())
        if head.state == "active":
            draft = _Draft(connection, project_id, head.revision, "", "")
            work(draft)
            draft.write_history()
            return draft
    return None


def change_drafted(
    database: Database,
    project_id: str,
    author: str,
    action: str,
    work: Callable[[Change, Collection[str]], None],
    independent: Collection[str] = (),
) -> int:
    """Store what `work` does, as `changing` would. Returns the revision, or 0 if nothing differed.

    `work` gets the `independent` parts to do: all at first, and under the lock again those that
    others have changed meanwhile. If anything else that it has read has changed, it starts over,
    in the end under the lock.
    """
    attempt = 0
    while True:
        attempt += 1
        draft = None
        if attempt <= _ATTEMPTS:
            draft = _drafted(database, project_id, lambda change: work(change, independent))
        with changing(database, project_id, author, action) as change:
            before = change.revision
            if draft is None:
                work(change, independent)
            else:
                again = draft.overtaken(change)
                if again.difference(independent):
                    continue
                draft.hand_over(change, again)
                if again:
                    work(change, [part_id for part_id in independent if part_id in again])
        return change.revision if change.revision != before else 0
