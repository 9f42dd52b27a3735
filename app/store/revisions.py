"""Issuing a tender: its revision, with the very bytes of its documents."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from functools import partial

from app.documents.glyphs import require_glyphs
from app.documents.letterhead import Letterhead
from app.documents.pdf.process import Watcher, current_watcher, stop_idle_workers, watching
from app.documents.pdf.render import render_pdf
from app.documents.proof.document import proof_html
from app.documents.tender import edition
from app.formats import PROOF, offered
from app.sizing.section.results import SizedProject
from app.sizing.section.steps import size_project
from app.store.change import changing
from app.store.database import Database, NotFoundError
from app.store.files import store_file
from app.store.models import now
from app.store.office_letterhead import office_letterhead
from app.store.tenders import TENDER_KINDS, current_tender
from app.store.tree import Tree, load_tree
from app.store.unprintable import unprintable, with_printable_changes
from app.tender.estimate import Equivalents, estimate
from app.tender.model import Tender
from app.tender.revision import Document, Issue, Revision, StoredFile, revision_name, snapshot
from app.text.problems import InputError

_MOST_SECTIONS_SIDE_BY_SIDE = 200
"""Beyond, tender and proof each keep two cores busy, and together they only take more memory."""


def next_name(tree: Tree) -> str:
    return revision_name(len(tree.all(Revision)) + 1)


def find_revision(tree: Tree, name: str) -> Revision:
    for revision in tree.all(Revision):
        if revision.name == name:
            return revision
    raise NotFoundError(name)


def render_documents(
    tender: Tender, sized: SizedProject, letterhead: Letterhead | None = None
) -> dict[Document, bytes]:
    watcher = current_watcher()

    def render_proof(html: str) -> bytes:
        require_glyphs(html, letterhead)
        with watching(watcher):
            return render_pdf(html, letterhead=letterhead, archive=True)

    def render_tenders() -> list[tuple[Document, bytes]]:
        # They can be cancelled too, but the proof takes longer, so its pages are the ones counted.
        with watching(Watcher(cancelled=watcher.cancelled)):
            return [
                (one.document, one.write(tender, letterhead=letterhead, archive=True))
                for one in offered(tender.project.country)
            ]

    if sum(len(one.uses) for one in tender.systems) <= _MOST_SECTIONS_SIDE_BY_SIDE:
        with ThreadPoolExecutor(1) as pool:
            coming = pool.submit(render_proof, proof_html(sized, edition(tender)))
            (main, *others), proof = render_tenders(), coming.result()
    else:
        main, *others = render_tenders()
        stop_idle_workers()
        proof = render_proof(proof_html(sized, edition(tender)))
    return dict([main, (PROOF, proof), *others])


def _require_next(tree: Tree, name: str) -> None:
    if name != next_name(tree):
        known = any(revision.name == name for revision in tree.all(Revision))
        raise InputError("already_issued", name=name) if known else InputError("invalid", "name")


def issue(
    database: Database,
    project_id: str,
    wanted: Issue,
    author: str,
    seen: int | None = None,
    turn: AbstractContextManager[None] | None = None,
) -> Revision:
    """Issues the project as it is at the call. Later edits belong to the next revision.

    `seen` is the state of the project that the planner has confirmed, if any. `turn` is entered
    once the project has been read, and held while the files are made.
    Raises `InputError`, `TenderBlockedError` or `CancelledError`, and then nothing is stored.
    """
    with database.read() as connection:
        tree = load_tree(connection, project_id, TENDER_KINDS)
    if tree.state == "archived":
        raise InputError("project_archived")
    _require_next(tree, wanted.name)
    if seen not in (None, tree.revision):
        raise InputError("changed_since_shown")
    letterhead = office_letterhead(database)
    render = partial(render_documents, letterhead=letterhead) if letterhead else render_documents
    with turn or nullcontext():
        sized = size_project(tree.plan())
        tender = replace(current_tender(tree, sized), revision=wanted.name, note=wanted.issue_note)
        if found := next(unprintable(tree, tender, sized, letterhead), None):
            raise found.problem
        documents, frozen = render(with_printable_changes(tender), sized), snapshot(tender)
        prices = estimate(tender, sized, tree.one(Equivalents)).unit_prices
    current_watcher().check()
    with changing(database, project_id, author, "issue") as change:
        if change.revision != tree.revision:
            _require_next(load_tree(change.connection, project_id, ("revision",)), wanted.name)
        revision = Revision(
            name=wanted.name,
            date=tender.date,
            issued_at=now(),
            author=author,
            issue_note=wanted.issue_note,
            snapshot=frozen,
            estimated_prices=prices,
            documents={
                name: StoredFile(digest=store_file(change, content))
                for name, content in documents.items()
            },
        )
        change.add(revision)
    return revision
