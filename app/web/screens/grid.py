"""All pipes and items, or all sections, of a project on one page, and changes to many at once."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Annotated, Any

from fastapi import APIRouter, Query, Response
from starlette.datastructures import FormData

from app.sizing.fittings import FITTINGS, shown_fittings
from app.sizing.model import DIMENSIONS, SHAPES_WITH, Item, Pipe, Section, SectionPlan
from app.sizing.section.steps import size_entry, size_project
from app.store import bulk, history
from app.store.change import PLACEMENT, Change, changing
from app.store.drafts import change_drafted
from app.store.kinds import PLAN_KINDS, Part
from app.store.tree import load_parts
from app.text.fields import Input, field_spec
from app.text.problems import InputError
from app.text.words import Message
from app.web.autosave import autosave
from app.web.choices import project_choices
from app.web.forms import Form, stored_form
from app.web.paging import Page, PageIndex, page_query
from app.web.pipe_view import ROWS_PER_PAGE, ItemRow, PipeView, Row
from app.web.visit import CurrentVisit, Posted, PostedForm, Visit

router = APIRouter(prefix="/projects/{project_id}/pipes")

View = Annotated[PipeView, Query()]

# What can be set for many at once, and the fields that are typed for it.
_PIPE_SETTINGS: Mapping[str, tuple[str, ...]] = {
    **{name: (name,) for name in ("length_m", "vertical", *FITTINGS)},
    "dn": ("series", "dn"),
    "outer_diameter_mm": ("series", "outer_diameter_mm"),
    "set_thickness_mm": ("set_thickness_mm", "reason"),
}
_ITEM_SETTINGS: Mapping[str, tuple[str, ...]] = {
    **{name: (name,) for name in (*SHAPES_WITH, "count")},
    "set_thickness_mm": ("set_thickness_mm", "reason"),
}
_SECTION_SETTINGS: Mapping[str, tuple[str, ...]] = {
    **{name: (name,) for name in ("medium_c", "ambient_c", "rh_percent", "material")},
    **{name: (name,) for name in ("service", "energy_rule", "legal_waiver", "mean_ambient_c")},
    "barrier": ("barrier", "custom_sd_m"),
    **{name: (name,) for name in ("jacket", "place", "supports", "bridges", "cooled")},
    **{name: (name,) for name in ("hours_per_year", "service_life_years", "energy_price_per_kwh")},
    "support_spacing_m": ("support_spacing_m",),
}
_CLEARED = {"dn": {"outer_diameter_mm": None}, "outer_diameter_mm": {"dn": None}}
_KINDS: Mapping[str, tuple[type[Input], Mapping[str, tuple[str, ...]]]] = {
    "pipe": (Pipe, _PIPE_SETTINGS),
    "item": (Item, _ITEM_SETTINGS),
    "section": (Section, _SECTION_SETTINGS),
}


@dataclass
class _Bulk:
    """The form under the table, as it was posted."""

    kind: str
    model: type[Input]
    settings: Mapping[str, tuple[str, ...]]
    posted: FormData = field(default_factory=FormData)
    error: InputError | None = None

    def text(self, name: str) -> str:
        return str(self.posted.get(name, ""))

    @property
    def ticked(self) -> list[str]:
        return list(dict.fromkeys(map(str, self.posted.getlist("ticked"))))

    def operations_with(self, name: str) -> list[str]:
        return [operation for operation, names in self.settings.items() if name in names]

    @property
    def inputs(self) -> list[str]:
        return list(dict.fromkeys(name for names in self.settings.values() for name in names))

    def _by_kind(self, change: Change, ids: Collection[str]) -> dict[str, list[str]]:
        """Items stand among the pipes, and can be ticked with them."""
        change.load(ids)
        found: dict[str, list[str]] = {}
        for part_id in ids:
            if (part := change.part(part_id)) is None:
                raise InputError("part_gone")
            is_item = self.kind == "pipe" and part.kind == "item"
            found.setdefault("item" if is_item else self.kind, []).append(part_id)
        return found

    def _values(self, kind: str, operation: str) -> dict[str, Any]:
        model, settings = _KINDS[kind]
        values: dict[str, Any] = dict(_CLEARED.get(operation, {}) if kind == "pipe" else {})
        for name in settings[operation]:
            values[name] = field_spec(model, name).parse(self.text(f"to.{name}"))
        return values

    def _set(self, operation: str, seen: int, change: Change, ids: Collection[str]) -> None:
        for kind, own in self._by_kind(change, ids).items():
            if operation not in _KINDS[kind][1]:
                name = change.require(kind, own[0]).label or Message("pipe.untagged")
                cause = InputError(f"bulk_not_of_{kind}")
                raise InputError("bulk_refused", name=name, n=len(own), cause=cause)
            values = self._values(kind, operation)
            bulk.refuse_if_stale(change, own, values, seen)
            bulk.set_fields(change, kind, own, values)

    def run(self, visit: Visit, project_id: str, ids: Sequence[str]) -> int | None:
        """The revision that holds the change, 0 if nothing differed, None after an error."""
        operation, seen = self.text("operation"), self.text("revision")
        try:
            if not ids:
                raise InputError("nothing_ticked")
            if not (seen.isdecimal() and len(seen) < 10):
                raise InputError("invalid", "revision")
            if operation in self.settings:
                work = partial(self._set, operation, int(seen))
                return change_drafted(visit.database, project_id, visit.author, "bulk", work, ids)
            action = "remove" if operation == "delete" else "bulk"
            with changing(visit.database, project_id, visit.author, action) as change:
                before = change.revision
                by_kind = self._by_kind(change, ids)
                if operation == "delete":
                    for kind, own in by_kind.items():
                        change.remove(kind, own)
                elif operation == "move" and self.kind == "pipe":
                    bulk.refuse_if_stale(change, ids, [PLACEMENT], int(seen))
                    for kind, own in by_kind.items():
                        for part_id in own:
                            change.move(part_id, kind, self.text("to.section"))
                else:
                    raise InputError("invalid", "operation")
        except InputError as error:
            self.error = error
            return None
        return change.revision if change.revision != before else 0


_pipe_bulk = partial(_Bulk, "pipe", Pipe, {**_ITEM_SETTINGS, **_PIPE_SETTINGS})
_section_bulk = partial(_Bulk, "section", Section, _SECTION_SETTINGS)


def _followed(visit: Visit, project_id: str, revision: int) -> list[str]:
    """The labels of all that a bulk change has changed, if that was more than one field."""
    if not revision:
        return []
    with visit.database.read() as connection:
        entries = history.changes_between(connection, project_id, revision - 1, revision)
    names = {entry.field for entry in entries if entry.kind == "section"}
    keys = [f"field.{name}" for name in _SECTION_SETTINGS if name in names]
    keys += ["bulk.prices_set_aside"] if "priced_material" in names else []
    return [visit.t(key) for key in keys] if keys[1:] else []


def _page(visit: Visit, project_id: str, template: str, view: PipeView, form: _Bulk) -> Response:
    tree, t = visit.open(project_id, PLAN_KINDS), visit.t
    sized = size_project(tree.plan())
    rows, item_rows = view.rows(sized), view.item_rows(sized)
    listed: Sequence[object] = [*rows, *item_rows] if form.kind == "pipe" else sized.sections
    page = Page(listed, view.page, ROWS_PER_PAGE)
    items = [one.item for section in sized.sections for one in section.items]
    diameters = {z.outer_diameter_mm for s in sized.sections for z in s.sizings}
    diameters.update(filter(None, (item.dimensions.get("outer_diameter_mm") for item in items)))
    if form.kind == "pipe":
        offered = {**_PIPE_SETTINGS, **(_ITEM_SETTINGS if items else {})}
        form = replace(form, settings={name: form.settings[name] for name in offered})
    followed = _followed(visit, project_id, view.undo) if form.kind == "section" else []
    typed = {name: form.text(f"to.{name}") for name in form.inputs if f"to.{name}" in form.posted}
    return visit.page(
        template,
        422 if form.error else 200,
        sized=sized,
        view=view,
        page=page,
        pipe_rows=[row for row in page.shown if isinstance(row, Row)],
        item_rows=[row for row in page.shown if isinstance(row, ItemRow)],
        pipe_count=len(rows),
        item_count=len(item_rows),
        area_m2=sum(row.sized.area_m2 for row in item_rows),
        shapes=[shape for shape in DIMENSIONS if any(item.shape == shape for item in items)],
        shape_options=[(shape, t(f"shape.{shape}")) for shape in DIMENSIONS],
        shapes_with=SHAPES_WITH,
        length_m=sum(row.sized.pipe.length_m for row in rows),
        diameters=sorted(diameters),
        choices=project_choices(visit, tree),
        form_of=partial(stored_form, t=t),
        bulk=form,
        followed=followed,
        to=Form(form.model, t, prefix="to.", typed=typed),
        to_item=Form(Item, t, prefix="to.", typed=typed),
        FITTINGS=shown_fittings(
            (one.pipe for s in sized.sections for one in s.pipes), view.columns.split(",")
        ),
        ALL_FITTINGS=FITTINGS,
    )


@router.get("")
def pipes(visit: CurrentVisit, project_id: str, view: View) -> Response:
    return _page(visit, project_id, "screens/grid/pipes.html", view, _pipe_bulk())


@router.post("")
def change_pipes(visit: CurrentVisit, project_id: str, view: View, posted: PostedForm) -> Response:
    form = _pipe_bulk(posted)
    ids = form.ticked
    if (scope := form.text("scope")) in ("filtered", "filtered_items"):
        sized = size_project(visit.open(project_id, PLAN_KINDS).plan())
        if scope == "filtered":
            ids = [row.sized.pipe.id for row in view.rows(sized)]
        else:
            ids = [row.sized.item.id for row in view.item_rows(sized)]
    revision = form.run(visit, project_id, ids)
    if revision is None:
        return _page(visit, project_id, "screens/grid/pipes.html", view, form)
    return visit.redirect(
        f"/projects/{project_id}/pipes?{view.query(page=view.page, undo=revision)}"
    )


@router.post("/save")
def save_pipes(visit: CurrentVisit, project_id: str, posted: Posted) -> Response:
    """Sizes only the pipes and items that were typed in, however many the project has."""
    saved = autosave(visit, project_id, posted, kinds=("section",))
    tree = saved.tree
    touched = {name.split(".")[1] for name in (*saved.state["saved"], *saved.state["fresh"])}
    by_section: defaultdict[str, list[Part]] = defaultdict(list)
    with visit.database.read() as connection:
        for part in load_parts(connection, project_id, touched):
            if part.kind in ("pipe", "item") and part.parent_id in tree.parts:
                by_section[str(part.parent_id)].append(part)
    sections = [
        size_entry(
            SectionPlan(
                tree.get(Section, section_id),
                tuple(part.parse(Pipe) for part in group if part.kind == "pipe"),
                tuple(part.parse(Item) for part in group if part.kind == "item"),
            ),
            tree.project,
            tree.catalog,
        )
        for section_id, group in by_section.items()
    ]
    addresses = [name.split(".", 2) for name in saved.state["saved"]]
    return visit.page(
        "screens/grid/saved.html",
        saved.status,
        state=saved.state,
        sections=sections,
        total_is_stale=any(kind == "pipe" and path == "length_m" for kind, _, path in addresses),
        area_is_stale=any(kind == "item" and path != "tag" for kind, _, path in addresses),
    )


@router.get("/sections")
def sections(visit: CurrentVisit, project_id: str, view: View) -> Response:
    return _page(visit, project_id, "screens/grid/sections.html", view, _section_bulk())


@router.post("/sections")
def change_sections(
    visit: CurrentVisit, project_id: str, posted: PostedForm, page: PageIndex = 0
) -> Response:
    form = _section_bulk(posted)
    ids = form.ticked
    if form.text("scope") == "filtered":
        ids = [section.id for section in visit.open(project_id, ("section",)).all(Section)]
    revision = form.run(visit, project_id, ids)
    if revision is None:
        return _page(visit, project_id, "screens/grid/sections.html", PipeView(page=page), form)
    return visit.redirect(
        f"/projects/{project_id}/pipes/sections", undo=revision, **page_query(page)
    )
