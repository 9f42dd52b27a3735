"""Texts of the PDF's frame that the workbook and the X83 repeat."""

from collections.abc import Iterator

from app.tender.model import System, Tender
from app.text.words import Words

_TERMS = (
    *("work_category", "bid_deadline", "bid_address", "bid_contact"),
    *("bid_valid_until", "work_start", "work_end"),
)


def cover_facts(tender: Tender) -> list[tuple[str, str]]:
    t, project = tender.words, tender.project
    facts = [(t("workbook.project"), project.name)]
    facts += [
        (t(f"field.{n}"), getattr(project, n)) for n in ("number", "site", "client", "planner")
    ]
    facts += [(t("pdf.date"), t.date(tender.date)), (t("workbook.revision"), tender.revision)]
    facts += [(t("field.issue_note"), tender.note)]
    facts += [(t(f"field.{n}"), t.value(getattr(tender.terms, n) or "")) for n in _TERMS]
    return [fact for fact in facts if fact[1]]


def changes(tender: Tender) -> list[str]:
    """A heading and its lines; nothing for a first issue."""
    if not tender.previous:
        return []
    t = tender.words
    return [
        t("revision.changes_since", name=tender.previous),
        t("revision.numbers_stay"),
        *(tender.changes or [t("revision.unchanged")]),
    ]


def use_lines(system: System, t: Words) -> Iterator[str]:
    for use in system.uses:
        yield f"{t('tender.sections', numbers=use.number, n=1)} – {use.name}: {use.conditions}"
        for warning in use.warnings:
            yield f"{t('tender.to_mind')}: {warning}"
