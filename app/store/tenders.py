"""A stored project's tender."""

from app.sizing.model import Section
from app.sizing.section.results import SizedProject
from app.store.kinds import PLAN_KINDS
from app.store.tree import Tree
from app.tender.build import build_tender, tender_problems
from app.tender.model import Tender
from app.tender.own_positions import OwnPosition, OwnPositions, SectionPosition, own_problems
from app.tender.revision import Revision
from app.tender.specification import Specification, Terms

OWN_KINDS = ("own_position", "section_position")
TENDER_KINDS = (*PLAN_KINDS, *OWN_KINDS, "specification", "terms", "equivalents", "revision")


def own_positions_of(tree: Tree) -> OwnPositions:
    by_section = {one.id: tree.all(SectionPosition, one.id) for one in tree.all(Section)}
    return {**by_section, tree.id: tree.all(OwnPosition)}


def current_tender(tree: Tree, sized: SizedProject) -> Tender:
    """The draft, numbered after what has been issued. Raises `TenderBlockedError`."""
    return _tender(tree, sized, own_positions_of(tree))


def shown_tender(tree: Tree, sized: SizedProject) -> Tender | None:
    """For a screen: without the own positions that are still being typed. None if it is blocked."""
    own = own_positions_of(tree)
    finished = {i: [p for p in listed if not own_problems({i: [p]})] for i, listed in own.items()}
    return None if tender_problems(sized) else _tender(tree, sized, finished)


def specifications_of(tree: Tree, sized: SizedProject) -> dict[str, Specification]:
    return {one.section.id: tree.one(Specification, one.section.id) for one in sized.sections}


def _tender(tree: Tree, sized: SizedProject, own: OwnPositions) -> Tender:
    specifications = specifications_of(tree, sized)
    return build_tender(sized, specifications, tree.one(Terms), tree.all(Revision), own)
