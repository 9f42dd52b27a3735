"""The inputs for a tender's title, dates and remarks."""

from app.sizing.section.results import SizedProject
from app.store.tree import Tree
from app.tender.build import holds
from app.tender.revision import Revision
from app.tender.specification import Terms, proposed_contract_basis
from app.text.fields import Input
from app.text.words import Words, words
from app.web.forms import Form, stored_form


def terms_form(tree: Tree, sized: SizedProject, t: Words) -> Form[Input]:
    """The proposed contract basis stands in its input, so that it can be edited."""
    printed = words(tree.project.language, tree.project.country)
    terms, revisions = tree.one(Terms), tree.all(Revision)
    proposal = proposed_contract_basis(printed, revisions[-1].snapshot.terms if revisions else None)
    form = stored_form(terms, t, tree.id)
    form.typed = {"contract_basis": terms.contract_basis or proposal}
    form.placeholders = {
        "tender_title": printed(f"tender.subject.{holds(sized)}"),
        "contract_basis": proposal,
    }
    return form
