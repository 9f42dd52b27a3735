"""A stored project's tender."""

from app.sizing.results import SizedProject
from app.store.tree import Tree
from app.tender.build import build_tender
from app.tender.model import Tender
from app.tender.specification import Specification, Terms

TENDER_KINDS = ("section", "pipe", "specification", "terms")


def current_tender(tree: Tree, sized: SizedProject) -> Tender:
    """Raises `TenderBlockedError`."""
    ids = (entry.section.id for entry in sized.sections)
    return build_tender(sized, {i: tree.one(Specification, i) for i in ids}, tree.one(Terms))
