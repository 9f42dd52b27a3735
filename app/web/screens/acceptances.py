"""Accepting a warning, and opening it again."""

from fastapi import APIRouter, Response

from app.store.acceptances import accept
from app.store.change import changing
from app.web.visit import CurrentVisit, Posted, Visit, local_path

router = APIRouter(prefix="/projects/{project_id}/sections/{section_id}/acceptances")


def _back(visit: Visit, project_id: str, posted: Posted) -> Response:
    return visit.redirect(local_path(posted.get("next", f"/projects/{project_id}")))


@router.post("")
def add(visit: CurrentVisit, project_id: str, section_id: str, posted: Posted) -> Response:
    """Without accounts, the planner gives their name."""
    name = visit.author or posted.get("accepted_by", "")
    with changing(visit.database, project_id, visit.author, "accept") as change:
        accept(change, section_id, posted.get("cause", ""), posted.get("reason", ""), name)
    return _back(visit, project_id, posted)


@router.post("/{acceptance_id}/delete")
def withdraw(
    visit: CurrentVisit, project_id: str, section_id: str, acceptance_id: str, posted: Posted
) -> Response:
    with changing(visit.database, project_id, visit.author, "remove") as change:
        change.remove("acceptance", [acceptance_id])
    return _back(visit, project_id, posted)
