"""The default proof's lines with columns. Stops are in em of 8 pt, as in proof.css."""

from markupsafe import Markup, escape

from app.documents.proof.inputs import InputRow
from app.documents.proof.spacing import formula_em, gap, line, width_em
from app.documents.templating import formula

_LABEL_EM = 18.0
_ORIGIN_EM = 41.8
_LINE_EM = 60.9
_ORIGIN_SIZE = 7 / 8
_LISTED_EM = (0, -10.5, -17.5, -23.5, 25, 36)
_OVERVIEW_EM = (-6, -11, -17.5, -24.5, -31.5, -38)
_OVERVIEW_LEFT_EM = 22.5


def lead(label: str) -> str:
    """The label, filled up to the next column; one that is too long gets a line of its own."""
    room_em = _LABEL_EM - width_em(label)
    return label + (gap(room_em) if room_em > 0.4 else "\n")


def given(row: InputRow) -> Markup | None:
    """Label, value and origin; None unless they fit one line."""
    start = lead(row.label) + row.name + (": " if row.name and row.values else "")
    room_em = _ORIGIN_EM - width_em(start) - formula_em(row.values)
    if "\n" in start or room_em < 1 or _ORIGIN_EM + _ORIGIN_SIZE * width_em(row.source) > _LINE_EM:
        return None
    origin = Markup("<small>{}</small>").format(row.source)
    return escape(start) + formula(row.values) + gap(room_em) + origin


def listed(*cells: str, head: bool = False) -> str:
    """Size, thickness, finished diameter, length and what governs, up to where the tags begin."""
    return line((*cells, ""), _LISTED_EM, head)


def overview(*figures: str, title: str = "") -> str:
    """A section's figures in the summary, or with `title` their heads."""
    if not title:
        return line(figures, _OVERVIEW_EM)
    return line((title, *figures), (0, *(em - _OVERVIEW_LEFT_EM for em in _OVERVIEW_EM)), True)


def numbers(text: str) -> Markup:
    """A formula, in symbols or numbers. A power that the font has as a character needs no box."""
    raised = str(formula(text)).replace("^[4]", "⁴").replace("^[2]", "²")
    return Markup(raised.replace("^[", "<sup>").replace("]", "</sup>"))
