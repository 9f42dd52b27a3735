"""What a calculator's page needs, whether it stands alone or in a project."""

from typing import Any

from fastapi import Response

from app.catalog.catalog import Catalog
from app.documents.calculation import DRAWINGS, calculation_html
from app.documents.pdf.render import render_pdf
from app.sizing.calculators.calculator import Calculator, Group
from app.sizing.calculators.report import Report
from app.sizing.model import Project
from app.store.office_letterhead import office_letterhead
from app.text.fields import Input
from app.text.problems import InputError
from app.web.choices import Options
from app.web.forms import Form
from app.web.visit import Visit, download


def run(
    calculator: Calculator[Any], inputs: Input | None, catalog: Catalog, form: Form[Any]
) -> Report | None:
    """None if the form has errors, now or already."""
    try:
        return None if inputs is None else calculator.run(inputs, catalog)
    except InputError as error:
        form.fail(error)
        return None


def page_context(
    calculator: Calculator[Any], form: Form[Any], report: Report | None, offered: Catalog
) -> dict[str, Any]:
    form.topic = calculator.topic
    t, blank = form.t, Form(calculator.model, form.t, calculator.start(form.t.country))

    def options(name: str) -> Options:
        shelf = calculator.shelves[name]
        entries = ((key, t.name(entry.name)) for key, entry in offered.shelf(shelf.name).items())
        return [*entries, *((value, t(f"option.shelf.{value or 'none'}")) for value in shelf.extra)]

    def is_open(group: Group) -> bool:
        return any(
            form[name].text != blank[name].text or name in form.errors for name in group.fields
        )

    named = {"calculator": calculator, "form": form, "report": report}
    return {**named, "options": options, "is_open": is_open, **DRAWINGS}


def proof_download(
    visit: Visit,
    project: Project,
    name: str,
    calculator: Calculator[Any],
    inputs: Input,
    catalog: Catalog,
) -> Response:
    html = calculation_html(
        project, name, calculator, inputs, calculator.run(inputs, catalog), catalog
    )
    content = render_pdf(html, letterhead=office_letterhead(visit.database))
    return download(content, "application/pdf", project.number, name or project.name, suffix=".pdf")
