"""A stored project's tender."""

from app.sizing.section.results import SizedProject
from app.store.kinds import PLAN_KINDS
from app.store.tree import Tree
from app.tender.build import build_tender
from app.tender.model import Tender
from app.tender.revision import Revision
from app.tender.specification import Specification, Terms

TENDER_KINDS = (*PLAN_KINDS, "specification", "terms", "equivalents", "revision")


def current_tender(tree: Tree, sized: SizedProject) -> Tender:
    """The draft, numbered after what has been issued. Raises `TenderBlockedError`."""
    ids = (entry.section.id for entry in sized.sections)
    specifications = {i: tree.one(Specification, i) for i in ids}
    return build_tender(sized, specifications, tree.one(Terms), tree.all(Revision))
