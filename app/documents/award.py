"""The award proposal on one page, and the contract's positions with their prices."""

from math import ceil

from app.documents.letterhead import Letterhead
from app.documents.pdf.render import render_pdf
from app.documents.templating import render
from app.sizing.model import Project
from app.tender.award import Award, Awarded, Standing
from app.text.words import words

_MOST_BIDDERS = 8
_LETTERS_IN_A_LINE = 110
_MOST_REASON_LINES = 13
_MOST_AIRY_LINES = 18
"""Of all that varies in length. Beyond, the page is set smaller."""


def _listed(award: Award) -> list[Standing]:
    """The best, and always the chosen one."""
    listed = list(award.standings[:_MOST_BIDDERS])
    return listed if award.winner in listed else [*listed[:-1], award.winner]


def _lines(text: str) -> int:
    return sum(max(1, ceil(len(line) / _LETTERS_IN_A_LINE)) for line in text.split("\n"))


def _fitted(reason: str) -> str:
    """Every word of it: where its lines are too many, they run on."""
    filled = [line for line in reason.splitlines() if line.strip()]
    fitting = (text for text in (reason, "\n".join(filled)) if _lines(text) <= _MOST_REASON_LINES)
    return next(fitting, " ".join(filled))


def _html(name: str, project: Project, awarded: Awarded, **more: object) -> str:
    tender = awarded.revision.snapshot
    t = words(project.language, tender.country)
    return render(
        f"pdf/award/{name}.html",
        t=t,
        project=project,
        title=t(f"award.{name}"),
        date=awarded.award.date,
        edition=t("revision.named", name=awarded.revision.name),
        subject=tender.terms.tender_title or tender.terms.work_category or t("award.subject"),
        awarded=awarded,
        award=awarded.award,
        tender=tender,
        **more,
    )


def proposal_html(project: Project, awarded: Awarded) -> str:
    award = awarded.award
    listed, reason = _listed(award), _fitted(award.reason)
    t = words(project.language, awarded.revision.snapshot.country)
    texts = (reason, " ".join(awarded.remarks(t)), *awarded.warnings(t))
    # Names are set large, and a bidder's row has two lines.
    names = _lines(project.name * 2) + _lines(award.winner.name * 2) + 2 * len(listed)
    return _html(
        "proposal",
        project,
        awarded,
        listed=listed,
        unlisted=len(award.standings) - len(listed),
        reason=reason,
        crowded=names + sum(map(_lines, texts)) > _MOST_AIRY_LINES,
    )


def contract_html(project: Project, awarded: Awarded) -> str:
    return _html("contract", project, awarded, contract=awarded.contract)


def proposal_pdf(
    project: Project, awarded: Awarded, *, letterhead: Letterhead | None = None
) -> bytes:
    """Raises `RenderError`."""
    return render_pdf(proposal_html(project, awarded), letterhead=letterhead)


def contract_pdf(
    project: Project, awarded: Awarded, *, letterhead: Letterhead | None = None
) -> bytes:
    """Raises `RenderError`."""
    return render_pdf(contract_html(project, awarded), letterhead=letterhead)
