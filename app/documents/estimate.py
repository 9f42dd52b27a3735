"""The cost estimate as a PDF."""

from app.documents.letterhead import Letterhead
from app.documents.pdf.render import render_pdf
from app.documents.templating import render
from app.tender.estimate import Estimate


def estimate_html(estimate: Estimate) -> str:
    tender = estimate.tender
    t = tender.words
    return render(
        "pdf/estimate.html",
        t=t,
        project=tender.project,
        title=t("estimate.title"),
        date=tender.date,
        estimate=estimate,
    )


def estimate_pdf(estimate: Estimate, *, letterhead: Letterhead | None = None) -> bytes:
    """Raises `RenderError`."""
    return render_pdf(estimate_html(estimate), letterhead=letterhead)
