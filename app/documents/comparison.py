"""The price comparison as a landscape PDF."""

from math import ceil

from app.documents.letterhead import Letterhead
from app.documents.pdf.render import render_pdf
from app.documents.templating import render
from app.sizing.model import Project
from app.tender.comparison import OUTLIER_PERCENT, SIGNS, Comparison
from app.text.words import today, words

_MOST_COLUMNS = 8


def _sheets(bidders: int) -> list[slice]:
    """More bidders than fit across a page are spread evenly over several tables."""
    width = ceil(bidders / ceil(bidders / _MOST_COLUMNS))
    return [slice(start, start + width) for start in range(0, bidders, width)]


def comparison_html(project: Project, comparison: Comparison) -> str:
    """Of at least one bid."""
    t = words(project.language, comparison.revision.snapshot.country)
    return render(
        "pdf/comparison.html",
        t=t,
        project=project,
        title=t("comparison.title"),
        date=today(),
        edition=t("revision.named", name=comparison.revision.name),
        comparison=comparison,
        sheets=_sheets(len(comparison.offers)),
        outlier_percent=OUTLIER_PERCENT,
        signs=SIGNS,
    )


def comparison_pdf(
    project: Project, comparison: Comparison, *, letterhead: Letterhead | None = None
) -> bytes:
    """Raises `RenderError`."""
    return render_pdf(comparison_html(project, comparison), letterhead=letterhead)
