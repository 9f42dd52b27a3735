"""A section's pages: the four steps, the result and the tender text.

Each page has a template in screens/section/. Its `live` macro is the part that follows each
keystroke; a save answers with that part alone.
"""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Annotated, Any, Literal, TypeAlias, get_args

from fastapi import APIRouter, Query, Response
from sqlalchemy import Connection

from app.catalog.catalog import Catalog, builtin_catalog
from app.catalog.entries import Entry
from app.catalog.legal import rule_name
from app.catalog.tables import LOWEST_PRINTED_C, cold_protection_table
from app.documents.drawings import cost_curves
from app.sizing.explanation.pipe import worked_steps
from app.sizing.fittings import FITTINGS, SUPPORTS, shown_fittings
from app.sizing.model import SHAPES_WITH, Item, Pipe, Section, new_id, price_key
from app.sizing.section.barriers import BarrierChoice, barrier_needed, compare_barriers
from app.sizing.section.energy_rules import compare_rules, rule_texts
from app.sizing.section.floors.chosen import REQUIREMENTS
from app.sizing.section.price_table import read_price_table
from app.sizing.section.results import SizedSection
from app.sizing.section.step2_year import hours_unit
from app.sizing.starters import next_pipe
from app.sizing.tags import following_tags
from app.store import history
from app.store.catalog.copy import offered_catalog
from app.store.catalog.office import in_use
from app.store.catalog.prices import PriceList
from app.store.catalog.texts import SectionTexts
from app.store.change import Change
from app.store.editing import Address, Edit, apply_edits
from app.store.projects import tags_in_use
from app.store.tree import Tree, load_branch
from app.tender.relevance import hidden_fields
from app.tender.specification import SPECIFICATION_BLOCKS, Specification, default_texts
from app.text.problems import InputError
from app.web.autosave import autosave, known_revision
from app.web.choices import project_choices
from app.web.forms import stored_form
from app.web.result_panel import pipe_tags, result_panel
from app.web.screens import section_templates
from app.web.screens.catalog.project import Applied
from app.web.visit import CurrentVisit, Posted, Visit
from app.web.year_view import file_line, wet_pipe

router = APIRouter(prefix="/projects/{project_id}/sections/{section_id}")

Step: TypeAlias = Literal["1", "2", "3", "4", "result", "specification"]
PIPES_PER_PAGE = 50
_COMMANDS = (
    "add_pipe",
    "remove_pipe",
    "add_item",
    "remove_item",
    "paste_prices",
    "add_rows",
    "remove_rows",
)
MOST_ROWS = 2 * PIPES_PER_PAGE
"""Rows that were added since the page was loaded stand on it too."""
Page = Annotated[int, Query(ge=0, le=10_000)]


def _compare_offered(
    visit: Visit, tree: Tree, sized: SizedSection
) -> tuple[Catalog, tuple[BarrierChoice, ...]]:
    """The barriers that can be chosen, which are not all in the project's copy."""
    with visit.database.read() as connection:
        catalog = offered_catalog(connection, tree, "barriers")
    return catalog, compare_barriers(replace(sized, basis=replace(sized.basis, catalog=catalog)))


def _steps(sized: SizedSection, current: Step) -> dict[str, str]:
    """The pages that bear on the section, with the keys of their titles."""
    titles = {step: f"step.{step}" for step in get_args(Step)}
    if sized.basis.is_warm:
        titles["3"] = "step.3.warm"
        if sized.basis.barrier.kind == "none" and current != "2":
            del titles["2"]
    return titles


def _context(
    visit: Visit, tree: Tree, section_id: str, step: Step, shown: str, page: int, columns: str
) -> dict[str, Any]:
    sized, t = tree.sized_section(section_id), visit.t
    first = page * PIPES_PER_PAGE
    asked = [*columns.split(","), *([SUPPORTS] if sized.section.support_spacing_m else [])]
    return {
        "step": step,
        "steps": _steps(sized, step),
        "url": f"/projects/{tree.id}/sections/{section_id}/step",
        "sized": sized,
        "basis": sized.basis,
        "panel": result_panel(sized, shown, t),
        "pipes": sized.pipes[first : first + PIPES_PER_PAGE],
        "live_pipes": sized.pipes[first : first + MOST_ROWS],
        "lowest_shown_c": min(LOWEST_PRINTED_C, 10 * (sized.section.medium_c // 10)),
        "page": page,
        "pages": range(-(-len(sized.pipes) // PIPES_PER_PAGE)),
        "choices": project_choices(visit, tree),
        "compare_barriers": partial(_compare_offered, visit, tree),
        "form_of": partial(stored_form, t=t, parent_id=section_id),
        "specification": partial(tree.one, Specification, section_id),
        "FITTINGS": shown_fittings((one.pipe for one in sized.pipes), asked),
        **_HELPERS,
    }


_HELPERS: Mapping[str, Any] = {
    "MOST_ROWS": MOST_ROWS,
    "ALL_FITTINGS": FITTINGS,
    "GUIDE_PIR": builtin_catalog().materials["pir"],
    "FURTHER_FIELDS": [
        name
        for kind in REQUIREMENTS
        if not kind.has_own_inputs
        for name in (*kind.fields, *kind.options)
    ],
    "compare_rules": compare_rules,
    "rule_name": rule_name,
    "rule_texts": rule_texts,
    "SHAPES_WITH": SHAPES_WITH,
    "SPECIFICATION_BLOCKS": SPECIFICATION_BLOCKS,
    "cold_protection_table": cold_protection_table,
    "cost_curves": cost_curves,
    "default_texts": default_texts,
    "file_line": file_line,
    "hours_unit": hours_unit,
    "wet_pipe": wet_pipe,
    "hidden_fields": hidden_fields,
    "pipe_tags": pipe_tags,
    "price_key": price_key,
    "relabelled": replace,
    "barrier_needed": barrier_needed,
    "worked_steps": worked_steps,
}


def _presets(
    connection: Connection, tree: Tree, section_id: str, step: Step
) -> Mapping[str, Entry]:
    """What the office's catalogue has to fill this page with."""
    if step == "4":
        section, lists = tree.get(Section, section_id), in_use(connection, PriceList)
        return {key: one for key, one in lists.items() if one.fits(section, tree.project.country)}
    return in_use(connection, SectionTexts) if step == "specification" else {}


@router.get("/step/{step}")
def show_step(
    visit: CurrentVisit,
    project_id: str,
    section_id: str,
    step: Step,
    shown: str = "",
    page: Page = 0,
    applied: Applied = None,
    columns: str = "",
) -> Response:
    with visit.database.read() as connection:
        tree = visit.enter(load_branch(connection, project_id, section_id))
        presets = _presets(connection, tree, section_id, step)
        of_templates = section_templates.on_page(visit, connection, tree, section_id, step)
    context = _context(visit, tree, section_id, step, shown, page, columns)
    context["of_templates"] = of_templates
    return visit.page("screens/section/page.html", presets=presets, applied=applied, **context)


class _Commands:
    """What a page's buttons ask for along with a save."""

    def __init__(self, section_id: str, posted: Mapping[str, str]) -> None:
        self._section_id = section_id
        self._posted = posted
        self.wanted = any(name in posted for name in _COMMANDS)
        self.added: Pipe | None = None
        self.removed: Pipe | None = None
        self.added_rows: list[str] = []
        self.removed_rows: list[str] = []
        self.added_item: Item | None = None
        self.removed_item: Item | None = None
        self.pasted: dict[Address, float] = {}
        self.unmatched: list[str] = []
        self.paste_error: InputError | None = None

    @property
    def gone(self) -> list[str]:
        return [*self.removed_rows, *(one.id for one in (self.removed, self.removed_item) if one)]

    def __call__(self, change: Change) -> None:
        change.flush()
        tree = load_branch(change.connection, change.project_id, self._section_id)
        if "add_pipe" in self._posted:
            self.added = next_pipe(tree.all(Pipe, self._section_id), tags_in_use(change))
            change.add(self.added, self._section_id)
        if (pipe_id := self._posted.get("remove_pipe", "")) in tree.parts:
            self.removed = tree.get(Pipe, pipe_id)
            change.remove("pipe", [pipe_id])
        if "add_item" in self._posted:
            self.added_item = Item()
            change.add(self.added_item, self._section_id)
        if (item_id := self._posted.get("remove_item", "")) in tree.parts:
            self.removed_item = tree.get(Item, item_id)
            change.remove("item", [item_id])
        if "paste_prices" in self._posted:
            self._paste(change, tree)
        if "add_rows" in self._posted:
            self._add_rows(change, tree)
        if "remove_rows" in self._posted:
            self._remove_rows(change, tree)

    def _add_rows(self, change: Change, tree: Tree) -> None:
        """For a pasted block that is longer than the table."""
        count = self._posted["add_rows"]
        if count not in map(str, range(1, MOST_ROWS + 1)):
            raise InputError("invalid", "add_rows")
        first = next_pipe(tree.all(Pipe, self._section_id), taken := tags_in_use(change))
        for tag in [first.tag, *following_tags([first.tag] * (int(count) - 1), taken)]:
            pipe = first.model_copy(update={"id": new_id(), "tag": tag})
            change.add(pipe, self._section_id)
            self.added_rows.append(pipe.id)

    def _remove_rows(self, change: Change, tree: Tree) -> None:
        """Undo `_add_rows`, but for rows with a change that the page has not heard of."""
        asked = self._posted["remove_rows"].split(",")
        ids = [pipe.id for pipe in tree.all(Pipe, self._section_id) if pipe.id in asked]
        since = known_revision(self._posted) or 0
        changed = history.changed_since(change.connection, change.project_id, ids, since)
        self.removed_rows = [pipe_id for pipe_id in ids if pipe_id not in changed]
        change.remove("pipe", self.removed_rows)

    def _paste(self, change: Change, tree: Tree) -> None:
        sized = tree.sized_section(self._section_id)
        try:
            prices, self.unmatched = read_price_table(self._posted["paste_prices"], sized)
        except InputError as error:
            self.paste_error = error
            return
        address, stored = partial(Address, "section", self._section_id), sized.section.prices_per_m
        edits = [Edit(address(f"prices_per_m.{k}"), stored.get(k), v) for k, v in prices.items()]
        self.pasted = apply_edits(change, edits).saved


@router.post("/step/{step}")
def save_step(
    visit: CurrentVisit,
    project_id: str,
    section_id: str,
    step: Step,
    posted: Posted,
    page: Page = 0,
) -> Response:
    commands = _Commands(section_id, posted)
    saved = autosave(
        visit, project_id, posted, section_id, command=commands if commands.wanted else None
    )
    saved.fill(commands.pasted, visit.t)
    saved.forget(commands.gone)
    shown = commands.added.id if commands.added else posted.get("shown", "")
    context = _context(visit, saved.tree, section_id, step, shown, page, "")
    if "columns" in posted:
        # A new row gets the columns that the page has, whatever has been counted or zeroed since.
        context["FITTINGS"] = shown_fittings((), posted["columns"].split(","))
    context["shown_pages"] = posted.get("pages", "")
    return visit.page(
        "screens/section/live.html", saved.status, state=saved.state, commands=commands, **context
    )
