"""What a new project takes from the office and the visitor."""

from typing import Any

from app.store.office_letterhead import office_letterhead
from app.web.visit import Visit


def starting_values(visit: Visit) -> dict[str, Any]:
    return {
        "country": visit.office_country,
        "language": visit.language,
        "planner": office_letterhead(visit.database).as_planner,
    }
