"""The comparison of a section's variants: its plot, and its page for the client."""

from collections.abc import Iterable

from markupsafe import Markup

from app.documents.charts import Axis, Band, Mark, Point, Series, line_chart
from app.documents.letterhead import Letterhead
from app.documents.pdf.render import render_pdf
from app.documents.templating import render
from app.sizing.model import Project
from app.sizing.section.variant_ranking import Ranking, Row
from app.text.words import Words, today, words

MOST_PRINTED = 6
"""The rows that one page holds."""


def _points(rows: Iterable[Row]) -> list[Point]:
    return list(dict.fromkeys(row.losses[:2] for row in rows if row.figures.diameter_mm))


def variants_chart(ranking: Ranking, t: Words) -> Markup:
    """Space against energy."""
    leading = _points(ranking.leading)
    others = [
        point for point in _points(ranking.beaten + ranking.too_large) if point not in leading
    ]
    labels: dict[Point, list[str]] = {}
    for mark, row in {**ranking.best, "current": ranking.current}.items():
        for point in _points([row]):
            labels.setdefault(point, []).append(t(f"variants.mark.{mark}"))
    series = [Series(t("variants.others"), others, "dotted", line=False)] if others else []
    return line_chart(
        t("variants.chart"),
        Axis(f"{t('variants.diameter')} (mm)"),
        Axis(f"{t('variants.energy')} (kWh/a)"),
        [*series, Series(t("variants.leading"), leading, line=False)],
        t,
        bands=[Band(t("variants.mark.too_large"), ranking.largest_mm)]
        if ranking.largest_mm
        else [],
        marks=[Mark(", ".join(names), point) for point, names in labels.items()],
    )


def printed_rows(ranking: Ranking) -> list[Row]:
    """The current and the marked ones, then the best of each material, then other unbeaten ones."""
    fitting = ranking.leading + ranking.beaten
    by_material = {row.first.build_up.material: row for row in reversed(fitting)}
    firsts = [row for row in fitting if row in by_material.values()]
    priced = [row for row in ranking.leading if row.figures.investment is not None]
    wanted = [ranking.current, *ranking.best.values(), *priced, *firsts, *ranking.leading]
    return sorted(list(dict.fromkeys(wanted))[:MOST_PRINTED], key=ranking.rows.index)


def variants_html(project: Project, ranking: Ranking) -> str:
    t = words(project.language, project.country)
    return render(
        "pdf/variants.html",
        t=t,
        project=project,
        title=t("variants.document"),
        date=project.document_date or today(),
        ranking=ranking,
        rows=printed_rows(ranking),
        sized=ranking.current.first.alike,
        chart=variants_chart(ranking, t),
    )


def variants_pdf(
    project: Project, ranking: Ranking, *, letterhead: Letterhead | None = None
) -> bytes:
    """Raises `RenderError`."""
    return render_pdf(variants_html(project, ranking), letterhead=letterhead)
