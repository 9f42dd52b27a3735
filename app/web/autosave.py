"""The server's half of saving as one types; static/js/forms.js is the other.

The page posts each changed input as `<address>` with its text and `seen:<address>` with the JSON
value that it last knew to be stored, and `revision`. The answer's state says what became of each.

`before:<address>` is the input's text from before the planner began to type in it. If what they
type turns out to be wrong, that is stored again, so that "-4" on the way to "-4O" does not stay.
"""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection

from app.store import history
from app.store.change import Change, changing
from app.store.editing import Address, Edit, Outcome, apply_edits
from app.store.history import Entry
from app.store.kinds import KINDS
from app.store.tree import Tree, load_branch, load_tree
from app.text.fields import FieldSpec, field_spec
from app.text.problems import InputError
from app.text.words import Words
from app.web.visit import Visit


@dataclass(frozen=True)
class Saved:
    tree: Tree
    status: int
    state: dict[str, Any]
    """For `ui.state` in the answer's template."""

    def fill(self, values: Mapping[Address, Any], t: Words) -> None:
        """Have the page show values that a command has stored."""
        self.state["filled"] = {str(a): _theirs(a, value, None, t) for a, value in values.items()}


def _spec(address: Address) -> FieldSpec:
    return field_spec(KINDS[address.kind].model, address.path.partition(".")[0])


def _address(name: str) -> Address:
    kind, _, rest = name.partition(".")
    owner_id, _, path = rest.partition(".")
    field, _, key = path.partition(".")
    if kind in KINDS and KINDS[kind].editable and field != "id":
        info = KINDS[kind].model.model_fields.get(field)
        if info is not None and bool(key) == (info.default_factory is dict):
            return Address(kind, owner_id, path)
    raise InputError("invalid", name)


def _read(
    posted: Mapping[str, str], prefix: str = ""
) -> tuple[list[Edit], dict[Address, InputError]]:
    edits, errors = [], {}
    for key, seen in posted.items():
        name = key.removeprefix("seen:")
        if name != key and prefix + name in posted:
            address = _address(name)
            try:
                edits.append(
                    Edit(address, json.loads(seen), _spec(address).parse(posted[prefix + name]))
                )
            except InputError as error:
                errors[address] = error
            except (ValueError, RecursionError):
                raise InputError("invalid", name) from None
    return edits, errors


def _who(entry: Entry | None, t: Words) -> str:
    if entry is None:
        return t("save.elsewhere")
    key = "save.by" if entry.author else "save.elsewhere_at"
    return t(key, author=entry.author, time=entry.at)


def _theirs(address: Address, value: Any, entry: Entry | None, t: Words) -> dict[str, str]:
    text = _spec(address).show(value, t.decimal_mark)
    return {"text": text, "seen": json.dumps(value), "who": _who(entry, t)}


def _state(
    connection: Connection, tree: Tree, outcome: Outcome, missed: list[Entry], t: Words
) -> dict[str, Any]:
    # The oldest first, so that the latest value of a field wins.
    fresh = {
        str(entry.address): _theirs(entry.address, entry.new, entry, t)
        for entry in reversed(missed)
        if entry.field.partition(".")[0] in KINDS[entry.kind].model.model_fields
        and KINDS[entry.kind].editable
    }
    rearranged = (e for e in missed if e.field[:1] in ("", "@") and e.parent_id != tree.id)
    moved = next((entry for entry in rearranged if entry.parent_id in tree.parts), None)
    return {
        "revision": tree.revision,
        "saved": {str(address): json.dumps(value) for address, value in outcome.saved.items()},
        "errors": {str(address): t.problem(error) for address, error in outcome.errors.items()},
        "conflicts": {
            str(address): _theirs(
                address, value, history.last_change(connection, tree.id, address), t
            )
            for address, value in outcome.conflicts.items()
        },
        "fresh": fresh,
        "rearranged": _who(moved, t) if moved else "",
    }


def autosave(
    visit: Visit,
    project_id: str,
    posted: Mapping[str, str],
    branch_id: str | None = None,
    kinds: tuple[str, ...] | None = (),
    command: Callable[[Change], None] | None = None,
) -> Saved:
    """Store what was typed, run `command` in the same transaction, and enter the project.

    The tree that comes back is one branch, or else has the parts of `kinds`.
    """
    edits, errors = _read(posted)
    outcome, before = Outcome(), None
    fallbacks = _read(posted, "before:")[0]
    if edits or fallbacks or command:
        with changing(visit.database, project_id, visit.author) as change:
            before = change.revision
            outcome = apply_edits(change, edits)
            failed = errors.keys() | outcome.errors.keys()
            outcome.saved |= apply_edits(
                change, (e for e in fallbacks if e.address in failed)
            ).saved
            if command:
                command(change)
    outcome.errors |= errors

    with visit.database.read() as connection:
        if branch_id:
            tree = visit.enter(load_branch(connection, project_id, branch_id))
        else:
            tree = visit.enter(load_tree(connection, project_id, kinds))
        known = posted.get("revision", "")
        after = int(known) if known.isdecimal() and len(known) < 10 else tree.revision
        own = change.revision if before is not None and change.revision != before else None
        missed = []
        if tree.revision - after > (own is not None):
            found = history.changes_between(connection, project_id, after, tree.revision)
            missed = [entry for entry in found if entry.revision != own]
        state = _state(connection, tree, outcome, missed, visit.t) | {"own": own}
    return Saved(tree, 409 if outcome.conflicts else 422 if outcome.errors else 200, state)
