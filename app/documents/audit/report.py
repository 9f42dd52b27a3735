"""The audit report and the blank survey sheets as PDFs, in the project's language."""

from collections.abc import Mapping
from functools import partial

from app import __version__
from app.audit import sheets
from app.audit.model import Photo
from app.audit.results import Assessment
from app.documents.audit.fields import answers, blanks, build_up, losses, readings
from app.documents.audit.figures import Overview, summed
from app.documents.audit.worked import component_steps, factor_steps, variant_steps
from app.documents.letterhead import Letterhead
from app.documents.pdf.render import render_pdf
from app.documents.templating import render
from app.sizing.model import Project
from app.text.words import today, words

SUMMARY_MEASURES = 10
"""With one line for each name, the summary then fits its page whatever the survey holds."""


def _photo_url(photo: Photo) -> str:
    return f"photos/{photo.digest}.jpg"


def report_html(assessment: Assessment, digests: frozenset[str] = frozenset()) -> str:
    """`digests` are those of the photos that are at hand."""
    survey = assessment.survey
    t = words(survey.project.language, survey.project.country)
    view = Overview(assessment, t)
    rest = view.counted[SUMMARY_MEASURES:]
    return render(
        "pdf/audit/document.html",
        t=t,
        project=survey.project,
        title=t("audit_report.title"),
        date=today(),
        version=__version__,
        audit=survey.audit,
        view=view,
        sheets=sheets,
        answers=partial(answers, catalog=survey.catalog, t=t),
        readings=partial(readings, t=t),
        losses=partial(losses, t=t),
        build_up=partial(build_up, catalog=survey.catalog, t=t),
        factor_steps=factor_steps,
        component_steps=component_steps,
        variant_steps=variant_steps,
        first=view.counted[:SUMMARY_MEASURES],
        rest=rest,
        rest_sum=summed(rest),
        total=summed(view.counted),
        uncalculated=len(view.entries) - len(view.calculated),
        photo_url=_photo_url,
        digests=digests,
    )


def report_pdf(
    assessment: Assessment, photos: Mapping[str, bytes], *, letterhead: Letterhead | None = None
) -> bytes:
    """`photos` are JPEG files by digest. Raises `RenderError`."""
    images = {
        _photo_url(photo): photos[photo.digest]
        for surveyed in assessment.survey.components
        for photo in surveyed.photos
        if photo.digest in photos
    }
    html = report_html(assessment, frozenset(photos))
    return render_pdf(html, letterhead=letterhead, images=images)


def sheets_html(project: Project) -> str:
    t = words(project.language, project.country)
    return render(
        "pdf/audit/sheets.html",
        t=t,
        project=project,
        title=t("audit_sheets.title"),
        date=today(),
        sheets=sheets,
        blanks=partial(blanks, t=t),
    )


def sheets_pdf(project: Project, *, letterhead: Letterhead | None = None) -> bytes:
    """Raises `RenderError`."""
    return render_pdf(sheets_html(project), letterhead=letterhead)
