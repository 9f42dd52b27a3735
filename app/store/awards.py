"""Awarding a project to one of its bids, and taking that back."""

from app.store.bids import BID_KINDS, comparison, find_bid, own_estimate
from app.store.change import changing
from app.store.database import Database
from app.store.models import now
from app.store.revisions import find_revision
from app.store.tree import Tree, load_tree
from app.tender.award import Award, Awarded, Choice, decide, fingerprint
from app.tender.revision import Revision
from app.text.problems import InputError

AWARD_KINDS = (*BID_KINDS, "award")


def _award_ids(tree: Tree) -> list[str]:
    return [part.id for part in tree.parts.values() if part.kind == "award"]


def awarded(tree: Tree) -> Awarded | None:
    """A project has one award. Where an undo has brought back an earlier one, the later counts."""
    awards = [tree.get(Award, part_id) for part_id in _award_ids(tree)]
    if not awards:
        return None
    award = max(awards, key=lambda one: one.awarded_at.replace(tzinfo=None))
    bid, _, revision = find_bid(tree, str(tree.parts[award.id].parent_id))
    return Awarded(award, bid, comparison(tree, revision), tree.all(Revision)[-1].name)


def award_bid(
    database: Database,
    project_id: str,
    revision_name: str,
    choice: Choice,
    author: str,
    seen: str | None = None,
) -> Award:
    """Replaces any earlier award. `seen` is the `fingerprint` of the bids that were shown."""
    with database.read() as connection:
        revision = find_revision(load_tree(connection, project_id, ("revision",)), revision_name)
    estimate = own_estimate(database, project_id, revision)
    with changing(database, project_id, author, "award") as change:
        tree = load_tree(change.connection, project_id, AWARD_KINDS)
        compared = comparison(tree, revision, estimate)
        award = decide(compared, choice, author, now())
        if seen not in (None, fingerprint(compared)):
            raise InputError("award_bids_changed", "awarded_bid")
        change.remove("award", _award_ids(tree))
        change.add(award, choice.awarded_bid)
    return award


def withdraw_award(database: Database, project_id: str, author: str) -> int | None:
    """The step of the history that can be undone; None if there was no award."""
    with changing(database, project_id, author, "withdraw_award") as change:
        ids = _award_ids(load_tree(change.connection, project_id, ("award",)))
        change.remove("award", ids)
    return change.revision if ids else None


def remove_bid(database: Database, project_id: str, bid_id: str, author: str) -> int:
    """The step of the history that can be undone. The awarded bid stays."""
    with changing(database, project_id, author, "remove") as change:
        current = awarded(load_tree(change.connection, project_id, AWARD_KINDS))
        if current and current.bid.id == bid_id:
            raise InputError("bid_is_awarded", name=current.bid.name)
        change.remove("bid", [bid_id])
    return change.revision
