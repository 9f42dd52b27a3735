"""Accepting a section's warning, with a reason and a name."""

from app.sizing.model import Acceptance
from app.store.change import Change
from app.store.tree import load_branch
from app.text.fields import validated
from app.text.problems import InputError
from app.text.words import today


def accept(change: Change, section_id: str, cause: str, reason: str, name: str) -> None:
    """Raises `InputError` if the section no longer has the warning that the planner saw."""
    sized = load_branch(change.connection, change.project_id, section_id).sized_section(section_id)
    warnings = (finding for finding in sized.findings if finding.notice.level == "warning")
    finding = next((one for one in warnings if sized.cause(one) == cause), None)
    if finding is None:
        raise InputError("notice_changed")
    fields = {"code": finding.notice.code, "cause": cause, "reason": reason}
    new = validated(Acceptance, fields | {"accepted_by": name, "accepted_on": today()})
    replaced = [*sized.lapsed(finding)[-1:], *filter(None, [sized.acceptance(finding)])]
    change.remove("acceptance", [one.id for one in replaced])
    change.add(new, section_id)
