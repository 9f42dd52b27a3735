"""The site list as a PDF, and the drawing of each of its systems."""

from dataclasses import replace

from markupsafe import Markup

from app.documents.build_up import build_up_drawing
from app.documents.drawings import cross_section
from app.documents.letterhead import Letterhead
from app.documents.pdf.render import render_pdf
from app.documents.templating import render
from app.sizing.calculators.report import BuildUp, Stratum
from app.sizing.section.pipe_results import SizedPipe
from app.tender.site_list import SiteList, SiteSystem
from app.text.words import Message, Words

_ROWS_IN_A_TABLE = 250
"""A document is cut between tables only."""


def system_drawing(system: SiteSystem, t: Words) -> Markup:
    """Its commonest pipe, or else its largest item as a wall. Empty without a thickness."""
    sample, basis = system.sample, system.sample_basis
    if sample is None or sample.thickness_mm is None:
        return Markup()
    if isinstance(sample, SizedPipe):
        # On site, the minimum of step 2 could be taken for the thickness to build.
        plain = replace(sample, sizing=replace(sample.sizing, protection_mm=None))
        return cross_section(basis, plain, t)
    strata: list[Stratum] = []
    for layer in system.layers:
        label = Message(f"drawing.layer.{layer.kind}")
        if layer.kind == "insulation":
            strata += [Stratum(label, mm) for mm in basis.material.layers_mm(sample.thickness_mm)]
        else:
            strata.append(Stratum(label, layer.thickness_mm or 0, "cover"))
    return build_up_drawing(BuildUp(None, tuple(strata), basis.section.medium_c), t)


def site_list_html(site: SiteList) -> str:
    return render(
        "pdf/site_list.html",
        t=site.t,
        project=site.project,
        title=site.t("site.title"),
        date=site.date,
        edition=site.edition,
        site=site,
        drawing=system_drawing,
        rows_in_a_table=_ROWS_IN_A_TABLE,
    )


def site_list_pdf(site: SiteList, *, letterhead: Letterhead | None = None) -> bytes:
    """Raises `RenderError`."""
    return render_pdf(site_list_html(site), letterhead=letterhead)
