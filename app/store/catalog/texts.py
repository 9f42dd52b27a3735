"""The office's standard tender texts. They fill empty fields and overwrite nothing."""

from typing import TypeVar

from app.catalog.entries import Entry
from app.tender.specification import Specification, Terms
from app.text.fields import Line, Paragraphs

T = TypeVar("T", Specification, Terms)


class SectionTexts(Specification, Entry):
    """A preset for a section's specification."""


class TermsTexts(Entry):
    """A preset for those fields of `Terms` that are no dates."""

    work_category: Line = ""
    bid_address: Paragraphs = ""
    bid_contact: Line = ""
    contract_basis: Paragraphs = ""
    preliminary_remarks: Paragraphs = ""


def texts_of(preset: Entry) -> dict[str, str]:
    return {name: text for name, text in preset if text and name not in Entry.model_fields}


def filled(part: T, preset: Entry) -> T:
    wanted = {name: text for name, text in texts_of(preset).items() if not getattr(part, name)}
    return part.model_copy(update=wanted)
