"""The workbook that a planner can start a list from."""

import io
from typing import get_args

import xlsxwriter

from app.catalog.catalog import builtin_catalog
from app.catalog.entries import Place
from app.exchange.lists.choices import UNITS, Role
from app.exchange.lists.sizes import USUAL_SERIES
from app.sizing.fittings import shown_fittings
from app.text.words import Words

_ROLES: tuple[str, ...] = (
    *("tag", "system", "room", "place", "medium_c", "ambient_c", "rh_percent"),
    *("series", "dn", "outer_diameter_mm", "length_m", "vertical", *shown_fittings(())),
)
_WIDE = ("system", "room", "place", "series")
_LAST_PREPARED_ROW = 2000


def _heading(role: str, t: Words) -> str:
    units: dict[Role | str, str] = {key: units[0] for key, units in UNITS.items() if key != "dn"}
    unit = "%" if role == "rh_percent" else units.get(role)
    return t(f"field.{role}") + (f" [{unit}]" if unit else "")


def template_workbook(t: Words) -> bytes:
    """Two example pipes to overwrite, and a sheet of notes."""
    series = {key: t.name(entry.name) for key, entry in builtin_catalog().series.items()}
    without_dn = next(key for key, entry in builtin_catalog().series.items() if not entry.has_dns)
    places = {place: t(f"place.{place}") for place in get_args(Place)}
    offered = {
        "series": list(series.values()),
        "place": list(places.values()),
        "vertical": [t("yes"), t("no")],
    }
    start = (t("template.system"), t("template.room"), places["visible"], "6/12", 25, 80)
    examples = (
        ("L01", *start, series[USUAL_SERIES], 50, None, 18.5, t("no"), 6, 2, 1, 4, 2),
        ("L02", *start, series[without_dn], None, 22, 3.5, t("yes"), 2),
    )
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        sheet, notes = (book.add_worksheet(t(f"template.{name}")) for name in ("pipes", "notes"))
        head = book.add_format({"bold": True, "bottom": 1, "bg_color": "#E8EEF4"})
        # As text, so that 6/12 does not turn into a date.
        text = book.add_format({"num_format": "@"})
        for index, role in enumerate(_ROLES):
            heading = _heading(role, t)
            width = 28 if role in _WIDE else len(heading) + 3
            sheet.set_column(
                index, index, width, text if role in ("tag", "medium_c", "dn") else None
            )
            sheet.write_string(0, index, heading, head)
        notes.set_column(0, 0, 110, book.add_format({"text_wrap": True, "valign": "top"}))
        notes.write_column(0, 0, t("template.text").split("\n"))
        for index, (role, words) in enumerate(offered.items(), 2):
            notes.set_column(index, index, 28)
            notes.write_column(0, index, words)
            letter, column = "ABCDE"[index], _ROLES.index(role)
            source = f"='{notes.name}'!${letter}$1:${letter}${len(words)}"
            rule = {"validate": "list", "source": source, "show_error": False}
            sheet.data_validation(1, column, _LAST_PREPARED_ROW, column, rule)
        for row, example in enumerate(examples, 1):
            sheet.write_row(row, 0, example)
        sheet.freeze_panes(1, 1)
    return file.getvalue()
