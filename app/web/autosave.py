"""The server's half of saving as one types; static/js/autosave.js is the other.

The page posts each changed input as `<address>` with its text and `seen:<address>` with the JSON
value that it last knew to be stored, and `revision`. The answer's state says what became of each.

`before:<address>` is the input's text from before the planner began to type in it. If what they
type turns out to be wrong, that is stored again, so that "-4" on the way to "-4O" does not stay.

A request that got no answer may have been stored all the same. The page therefore repeats its
texts as `tried:<address>`, a JSON list, so that they do not conflict with their own author, and
gives each command a `command_id`, so that it runs only once.

An undo is an edit like any other. With it comes `undone`: the `side_effects` that the answers
reported for the undone edit, as JSON `{address: [old, new]}`.
"""

import datetime as dt
import json
import re
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, get_args

from sqlalchemy import Connection

from app.sizing.model import Pipe, Proposable
from app.store import history
from app.store.change import Change, changing
from app.store.database import NotFoundError
from app.store.editing import Address, Edit, Outcome, apply_edits
from app.store.history import Entry
from app.store.kinds import KINDS, read_path
from app.store.projects import find_project
from app.store.tree import Tree, load_branch, load_parts, load_tree
from app.text.fields import FieldSpec, field_spec
from app.text.problems import InputError
from app.text.words import Words
from app.web.access import RefusedError
from app.web.forms import input_text
from app.web.history_words import Narrator
from app.web.visit import Visit


@dataclass(frozen=True)
class Saved:
    tree: Tree
    status: int
    state: dict[str, Any]
    """For `ui.state` in the answer's template."""

    def fill(self, values: Mapping[Address, Any], t: Words) -> None:
        """Have the page show values that a command has stored."""
        self.state["filled"] |= {str(a): _theirs(a, value, None, t) for a, value in values.items()}

    def forget(self, part_ids: Collection[str]) -> None:
        """What was wrong in parts that a command has removed is no longer an error."""
        errors = self.state["errors"].items()
        self.state["errors"] = {k: text for k, text in errors if k.split(".")[1] not in part_ids}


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


def _undone(posted: Mapping[str, str]) -> list[Edit]:
    try:
        effects = json.loads(posted.get("undone", "{}")).items()
        edits = [Edit(_address(name), new, old) for name, (old, new) in effects]
    except (ValueError, TypeError, AttributeError, RecursionError):
        raise InputError("invalid", "undone") from None
    return [edit for edit in edits if edit.address.kind == "section"]


def _size_in_force(connection: Connection, tree: Tree, address: Address, t: Words) -> str:
    """A pipe cannot be without a size, so the planner is told which one it still has."""
    if address.kind != "pipe" or not address.is_size:
        return ""
    for part in load_parts(connection, tree.id, [address.owner_id]):
        pipe = part.parse(Pipe)
        if pipe.dn:
            return " " + t("save.dn_in_force", dn=str(pipe.dn))
        return " " + t("save.diameter_in_force", value=pipe.outer_diameter_mm)
    return ""


def _after_tries(change: Change, edit: Edit, posted: Mapping[str, str]) -> Edit:
    """The edit as a sequel to its author's unanswered one, if that is what is stored."""
    address = edit.address
    if tried := posted.get(f"tried:{address}"):
        with suppress(NotFoundError, ValueError, TypeError, RecursionError):
            model = change.get(KINDS[address.kind].model, address.owner_id)
            stored = read_path(model.model_dump(mode="json"), address.path)
            for text in json.loads(tried):
                with suppress(InputError):
                    if _spec(address).parse(text) == stored:
                        return edit._replace(seen=stored)
    return edit


def known_revision(posted: Mapping[str, str]) -> int | None:
    known = posted.get("revision", "")
    return int(known) if known.isdecimal() and len(known) < 10 else None


def _run_once(change: Change, command: Callable[[Change], None], posted: Mapping[str, str]) -> bool:
    """False if an earlier request has run the command."""
    command_id, before = posted.get("command_id", ""), change.revision
    named = re.fullmatch(r"[0-9a-f]{16,32}", command_id)
    after = known_revision(posted) or 0
    if named and history.has_note(change.connection, change.project_id, command_id, after):
        return False
    command(change)
    change.flush()
    if named and change.revision != before:
        change.note(command_id)
    return True


@contextmanager
def _saying_why(visit: Visit, project_id: str) -> Iterator[None]:
    """Name the cause where the project or the page's part has been put away meanwhile."""
    try:
        yield
    except InputError as error:
        if error.code == "project_archived":
            raise RefusedError(422, "save_archived") from None
        raise
    except NotFoundError:
        with visit.database.read() as connection:
            found = find_project(connection, project_id)
        if found is None:
            raise
        code = "save_deleted" if found.state == "deleted" else "save_gone"
        raise RefusedError(404, code) from None


@lru_cache(maxsize=512)
def _signature(author: str, at: dt.datetime, t: Words) -> str:
    """Every open page is told of the same change, and dates are slow to write."""
    return t("save.by" if author else "save.elsewhere_at", author=author, time=at)


def _who(entry: Entry | None, t: Words) -> str:
    return t("save.elsewhere") if entry is None else _signature(entry.author, entry.at, t)


def _theirs(address: Address, value: Any, entry: Entry | None, t: Words) -> dict[str, str]:
    text = input_text(_spec(address), value, t.decimal_mark)
    return {"text": text, "seen": json.dumps(value), "who": _who(entry, t)}


def _followed(outcome: Outcome, tree: Tree, t: Words) -> dict[str, str]:
    """What has changed along with the edit, in words for a page that lacks its input."""
    words = Narrator(t, {}, tree.catalog)
    return {
        str(address): t("save.followed", change=words.setting(address.kind, address.path, value))
        for address, value in outcome.followed.items()
        if address.path in get_args(Proposable) and value is not None
    }


def _state(
    connection: Connection, tree: Tree, outcome: Outcome, missed: list[Entry], t: Words
) -> dict[str, Any]:
    # The oldest first, so that the latest value of a field wins.
    latest = {
        entry.address: entry
        for entry in reversed(missed)
        if entry.field.partition(".")[0] in KINDS[entry.kind].model.model_fields
        and KINDS[entry.kind].editable
    }
    rearranged = (e for e in missed if e.field[:1] in ("", "@") and e.parent_id != tree.id)
    moved = next((entry for entry in rearranged if entry.parent_id in tree.parts), None)
    return {
        "revision": tree.revision,
        "saved": {str(address): json.dumps(value) for address, value in outcome.saved.items()},
        "filled": {str(a): _theirs(a, value, None, t) for a, value in outcome.followed.items()},
        "proposed": {f"{address}-proposal": is_so for address, is_so in outcome.proposed.items()},
        "followed": _followed(outcome, tree, t),
        "errors": {
            str(address): t.problem(error) + _size_in_force(connection, tree, address, t)
            for address, error in outcome.errors.items()
        },
        "side_effects": {str(address): pair for address, pair in outcome.side_effects.items()},
        "conflicts": {
            str(address): _theirs(
                address, value, history.last_change(connection, tree.id, address), t
            )
            for address, value in outcome.conflicts.items()
        },
        "fresh": {str(a): _theirs(a, entry.new, entry, t) for a, entry in latest.items()},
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
    outcome, restored, before, repeated = Outcome(), Outcome(), None, False
    fallbacks = _read(posted, "before:")[0]
    if edits or fallbacks or command:
        with (
            _saying_why(visit, project_id),
            changing(visit.database, project_id, visit.author) as change,
        ):
            before = change.revision
            edits = [_after_tries(change, edit, posted) for edit in edits]
            outcome = apply_edits(change, edits, errors, _undone(posted))
            failed = {address.unit for address in (*errors, *outcome.errors)}
            restored = apply_edits(change, (e for e in fallbacks if e.address.unit in failed))
            outcome.side_effects |= restored.side_effects
            outcome.saved |= restored.saved
            outcome.followed |= restored.followed
            repeated = command is not None and not _run_once(change, command, posted)
    outcome.errors |= errors

    with _saying_why(visit, project_id), visit.database.read() as connection:
        if branch_id:
            tree = visit.enter(load_branch(connection, project_id, branch_id))
        else:
            tree = visit.enter(load_tree(connection, project_id, kinds))
        known = known_revision(posted)
        after = tree.revision if known is None else known
        own = change.revision if before is not None and change.revision != before else None
        missed = []
        if tree.revision - after > (own is not None):
            found = history.changes_between(connection, project_id, after, tree.revision)
            missed = [entry for entry in found if entry.revision != own]
        state = _state(connection, tree, outcome, missed, visit.t) | {
            "own": own,
            "restored": [str(address) for address in restored.saved],
            "repeated": repeated,
        }
    return Saved(tree, 409 if outcome.conflicts else 422 if outcome.errors else 200, state)
