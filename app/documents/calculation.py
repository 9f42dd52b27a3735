"""A calculator's report as drawings and as a proof."""

from collections.abc import Iterator
from itertools import cycle
from typing import Any, get_args

from markupsafe import Markup

from app import __version__
from app.catalog.catalog import Catalog
from app.documents.build_up import build_up_drawing
from app.documents.charts import Axis, Band, Look, Mark, Series, line_chart
from app.documents.proof.inputs import InputRow
from app.documents.templating import render
from app.sizing.calculators.calculator import Calculator
from app.sizing.calculators.report import Plot, Report
from app.sizing.common.step import given
from app.sizing.model import Project
from app.text.fields import Input, field_spec
from app.text.words import Words, today, words


def plot_drawing(plot: Plot, t: Words) -> Markup:
    looks = cycle(get_args(Look))
    return line_chart(
        t.value(plot.title),
        Axis(t.value(plot.x_title)),
        Axis(t.value(plot.y_title), plot.y_include),
        [Series(t.value(c.label), c.points, next(looks), c.line, c.markers) for c in plot.curves],
        t,
        bands=[Band(t.value(label), low, high) for label, low, high in plot.bands],
        marks=[Mark(t.value(label), point) for label, point in plot.marks],
    )


DRAWINGS = {"plot_drawing": plot_drawing, "build_up_drawing": build_up_drawing}
"""What macros/report.html needs in its context."""


def _input_row(
    calculator: Calculator[Any], name: str, value: Any, catalog: Catalog, t: Words
) -> InputRow:
    model: type[Input] = calculator.model
    spec, label = field_spec(model, name), t(f"field.{name}")
    if shelf := calculator.shelves.get(name):
        entry = catalog.find((shelf.name, value))
        if entry is None:
            return InputRow(label, t(f"option.shelf.{value or 'none'}").rstrip("… \u00a0"))
        return InputRow(label, t.name(entry.name), source=entry.source)
    if spec.choices:
        return InputRow(label, t(f"option.{name}.{value}"))
    if spec.numeric:
        return InputRow(
            label, values=f"{given(value).text(t)}\u00a0{calculator.units.get(name, spec.unit)}"
        )
    return InputRow(label, t.value(value))


def _input_rows(
    calculator: Calculator[Any], inputs: Input, catalog: Catalog, t: Words
) -> Iterator[InputRow]:
    for name in (name for group in calculator.groups for name in group.fields):
        value = getattr(inputs, name)
        if value not in (None, "") and calculator.counts(name, inputs):
            yield _input_row(calculator, name, value, catalog, t)


def calculation_html(
    project: Project,
    name: str,
    calculator: Calculator[Any],
    inputs: Input,
    report: Report,
    catalog: Catalog,
) -> str:
    """In the project's document language and country."""
    t = words(project.language, project.country)
    return render(
        "pdf/calculation.html",
        t=t,
        project=project,
        title=t("calculation.proof"),
        date=project.document_date or today(),
        version=__version__,
        name=name,
        calculator=calculator,
        rows=_input_rows(calculator, inputs, catalog, t),
        report=report,
        **DRAWINGS,
    )
