"""Where a long document is cut. That follows from its HTML alone, never from the machine."""

import math
import re
from bisect import bisect_left
from itertools import pairwise

MAY_SPLIT = "<!-- may split -->"
"""At the top level of the body, between pieces that stand on their own. A part starts a page."""
LONG = 80_000
"""Characters of HTML from which a document is long."""
PART = 200_000
"""Characters of HTML in a part, about: some 50 pages."""


def split(html: str) -> list[str]:
    """Documents of about equal length, each with the head. An even number suits two cores."""
    body = re.search(r"<body[^>]*>", html)
    if len(html) < LONG or not body:
        return [html]
    marks = [found.start() for found in re.finditer(MAY_SPLIT, html)]
    count = 2 * math.ceil(len(html) / (2 * PART))
    cuts = {_nearest(marks, len(html) * n // count) for n in range(1, count) if marks}
    pieces = (html[start:end] for start, end in pairwise([body.end(), *sorted(cuts), len(html)]))
    return [html[: body.end()] + piece for piece in pieces if not _is_blank(piece)] or [html]


def _nearest(marks: list[int], place: int) -> int:
    after = bisect_left(marks, place)
    return min(marks[max(0, after - 1) : after + 1], key=lambda mark: abs(mark - place))


def _is_blank(piece: str) -> bool:
    return not re.sub(f"{MAY_SPLIT}|</body>|</html>", "", piece).strip()
