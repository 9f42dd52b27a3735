"""The fittings that go with the segments which the planner does not take."""

from collections import Counter
from collections.abc import Iterable

from app.exchange.lists.result import Skipped
from app.exchange.lists.table import Remark, Table, cell_text
from app.sizing.fittings import FITTINGS
from app.text.words import messages


def fittings_left_out(table: Table, skipped: Iterable[Skipped]) -> list[Remark]:
    """A remark for each segment left out and each system not picked, if it has fittings."""
    if not table.from_model:
        return []
    headings = {messages()[f"column.{kind}"][0] for kind in FITTINGS}
    lost: Counter[tuple[str, str]] = Counter()
    for skip in skipped:
        if skip.reason in ("left_out", "other_system"):
            cells = table.rows[skip.row - 1]
            name = cell_text(cells[0 if skip.reason == "left_out" else 1]) or "–"
            for heading, cell in zip(table.rows[0], cells, strict=False):
                if heading in headings and isinstance(cell, float) and cell:
                    lost[skip.reason, name] += int(cell)
    return [
        Remark(
            code=f"ifc_fittings_{reason}",
            values={"name": name, "n": n},
            level="warning" if reason == "left_out" else "info",
        )
        for (reason, name), n in lost.items()
    ]
