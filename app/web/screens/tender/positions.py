"""The own positions on the tender screen, and the saving of that screen."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from fastapi import APIRouter, Response

from app.sizing.model import Project, Section
from app.sizing.section.steps import size_project
from app.store.catalog.office import in_use
from app.store.catalog.positions import PositionTemplate
from app.store.change import Change
from app.store.tenders import OWN_KINDS, TENDER_KINDS, own_positions_of, shown_tender
from app.store.tree import Tree
from app.tender.model import Tender
from app.tender.own_positions import OwnPosition, SectionPosition, own_problems
from app.text.problems import InputError
from app.text.words import words
from app.web.autosave import autosave
from app.web.forms import Field, stored_form
from app.web.visit import CurrentVisit, Posted, Visit

router = APIRouter(prefix="/projects/{project_id}")

_COMMANDS = ("add_position", "take_position", "move_position", "remove_position")


class _Row(NamedTuple):
    position: OwnPosition
    parent_id: str
    fields: Mapping[str, Field]
    status: str
    """Where it stands in the tender."""
    problem: str


class OwnView:
    """What templates/screens/tender/positions.html shows."""

    def __init__(self, visit: Visit, tree: Tree, draft: Tender | None) -> None:
        t, own = visit.t, own_positions_of(tree)
        self._database = visit.database
        self.places = [(tree.id, t("own.whole"))] + [(s.id, s.name) for s in tree.all(Section)]
        problems = {one.values["position_id"]: t.problem(one) for one in own_problems(own)}
        self.problem = next(iter(problems.values()), "")
        systems = draft.systems if draft else ()
        found = {p.own_id: (system, p) for system in systems for p in system.positions}
        kind = t(f"own.optional.{tree.project.country}")
        labels = {"name": t("own.short_text"), "optional": t("own.optional_label", kind=kind)}
        self.rows = []
        for parent_id, listed in own.items():
            for one in listed:
                form, status = stored_form(one, t), ""
                fields = {name: form[name] for name in OwnPosition.model_fields if name != "id"}
                fields |= {name: replace(fields[name], label=text) for name, text in labels.items()}
                if one.id in found:
                    system, position = found[one.id]
                    status = t("own.numbered", number=position.number, title=system.title)
                    if system.general and parent_id != tree.id:
                        status += f". {t('own.no_system')}"
                self.rows.append(_Row(one, parent_id, fields, status, problems.get(one.id, "")))

    @property
    def templates(self) -> dict[str, PositionTemplate]:
        with self._database.read() as connection:
            return in_use(connection, PositionTemplate)


class _Commands:
    def __init__(self, posted: Mapping[str, str]) -> None:
        self._posted = posted
        self.added: OwnPosition | None = None
        self.removed: OwnPosition | None = None

    def __call__(self, change: Change) -> None:
        posted = self._posted
        if "add_position" in posted:
            self._add(change, OwnPosition())
        elif "take_position" in posted:
            template = in_use(change.connection, PositionTemplate).get(posted["take_position"])
            if template is None:
                raise InputError("part_gone")
            project = change.get(Project)
            self._add(change, template.taken(words(project.language, project.country)))
        elif "move_position" in posted:
            position_id, _, parent_id = posted["move_position"].partition(":")
            parent = change.part(parent_id)
            if parent is None or parent.kind not in ("project", "section"):
                raise InputError("part_gone")
            if old := self._remove(change, position_id):
                model = OwnPosition if parent.kind == "project" else SectionPosition
                self._add(change, model(**old.model_dump(exclude={"id"})), parent_id)
        else:
            self._remove(change, posted["remove_position"])

    def _add(self, change: Change, position: OwnPosition, parent_id: str | None = None) -> None:
        change.add(position, parent_id)
        self.added = position

    def _remove(self, change: Change, position_id: str) -> OwnPosition | None:
        part = change.part(position_id)
        if part and part.kind in OWN_KINDS:
            self.removed = part.parse(
                OwnPosition if part.kind == "own_position" else SectionPosition
            )
            change.remove(part.kind, [position_id])
        return self.removed


@router.post("/tender/save")
def save_tender(visit: CurrentVisit, project_id: str, posted: Posted) -> Response:
    commands = _Commands(posted)
    command = commands if any(name in posted for name in _COMMANDS) else None
    saved = autosave(visit, project_id, posted, kinds=TENDER_KINDS, command=command)
    tree = saved.tree
    used = any(own_positions_of(tree).values())
    draft = shown_tender(tree, size_project(tree.plan())) if used else None
    context = {"state": saved.state, "own": OwnView(visit, tree, draft), "commands": commands}
    return visit.page("screens/tender/positions_live.html", saved.status, **context)
