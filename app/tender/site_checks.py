"""The checklist for acceptance: the tender's conditions, as far as they can be seen on site."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from app.sizing.model import GUIDE_CLEARANCE_MM
from app.sizing.section.results import SizedProject
from app.tender.areas import Clauses
from app.tender.conditions import demanded
from app.tender.model import Tender
from app.text.words import Words


class Check(NamedTuple):
    text: str
    clause: str = ""
    """Its number in the tender's conditions."""


class CheckChapter(NamedTuple):
    title: str
    checks: tuple[Check, ...]


def _text(code: str, clearance_mm: float, t: Words) -> str:
    """A clause that speaks of prices or positions has a wording of its own for the site."""
    if code == "clearance" and clearance_mm != GUIDE_CLEARANCE_MM:
        return t("site.check.own_clearance", mm=clearance_mm, guide=GUIDE_CLEARANCE_MM)
    return t(f"site.check.{code}" if t.has(f"site.check.{code}") else f"tender.clause.{code}")


def _demands(sized: SizedProject, t: Words) -> Iterator[Check]:
    sections: dict[str, list[str]] = defaultdict(list)
    for member in sized.sections:
        for demand in demanded(member) if member.pipes or member.items else ():
            if demand.key.startswith("tender.demand."):
                sections[t.value(demand)].append(member.section.name)
    for text, names in sections.items():
        yield Check(t("site.check.in_sections", text=text, names="; ".join(names)))


def checklist(
    by_system: Mapping[str, Clauses], sized: SizedProject, draft: Tender | None, t: Words
) -> tuple[CheckChapter, ...]:
    """A check that holds for some systems only names them."""
    if not by_system:
        return ()
    numbers = {c.code: c.number for one in (draft.conditions if draft else ()) for c in one.clauses}
    general = (Check(t("site.check.as_listed")), Check(t("site.check.data_sheets")))
    chapters = [CheckChapter(t("site.check.general"), general)]
    for chapter, codes in next(iter(by_system.values())).items():
        if chapter == "bid":
            continue
        checks = []
        for code in codes:
            if systems := [number for number, found in by_system.items() if found[chapter][code]]:
                text = _text(code, sized.project.clearance_mm, t)
                if len(systems) < len(by_system):
                    text = t("tender.only_for", text=text, systems=systems, n=len(systems))
                checks.append(Check(text, numbers.get(code, "")))
        chapters.append(CheckChapter(t(f"tender.chapter.{chapter}"), tuple(checks)))
    chapters.append(CheckChapter(t("site.check.demands"), tuple(_demands(sized, t))))
    return tuple(chapter for chapter in chapters if chapter.checks)
