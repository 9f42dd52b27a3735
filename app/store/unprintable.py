"""Where a project holds characters that its revision's PDFs would print and no font has."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from app.documents.glyphs import code_point, named, without_glyph
from app.documents.letterhead import Letterhead
from app.documents.proof.document import proof_html
from app.documents.tender import tender_html
from app.sizing.section.results import SizedProject
from app.store.kinds import Part, to_json
from app.store.tree import Tree
from app.tender.model import Tender
from app.text.problems import InputError
from app.text.words import Message, messages


class Unprintable(NamedTuple):
    characters: set[str]
    place: Message
    part: Part | None = None
    """None for the letterhead and the revision's note."""
    field: str = ""

    @property
    def problem(self) -> InputError:
        values = {"characters": named(self.characters), "n": len(self.characters)}
        return InputError("no_glyph_at", self.field, place=self.place, **values)


def with_printable_changes(tender: Tender) -> Tender:
    """The list of changes quotes an earlier revision, which nobody can mend any more."""
    numbers = {ord(one): f"[{code_point(one)}]" for one in without_glyph(*tender.changes)}
    return replace(tender, changes=tuple(line.translate(numbers) for line in tender.changes))


def _place(tree: Tree, part: Part, field: str) -> Message:
    place = Message(f"kind.{part.kind}")
    if part.label:
        place = Message("glyphs.named", {"kind": place, "name": part.label})
    parent = tree.parts.get(part.parent_id or "")
    if parent and parent.kind == "section":
        place = Message("glyphs.in_section", {"place": place, "section": parent.label})
    if f"field.{field}" in messages():
        place = Message("glyphs.field", {"place": place, "field": Message(f"field.{field}")})
    return place


def unprintable(
    tree: Tree, tender: Tender, sized: SizedProject, letterhead: Letterhead
) -> Iterator[Unprintable]:
    """A character that neither PDF prints, such as in an unused material's name, does not count."""
    parts = [part for part in tree.parts.values() if part.kind != "revision"]
    head = letterhead.name + letterhead.address
    missing = without_glyph(head, tender.note, *(part.data for part in parts))
    for text, key in ((head, "glyphs.letterhead"), (tender.note, "field.issue_note")):
        if found := missing.intersection(text):
            yield Unprintable(found, Message(key), field=key.partition(".")[2])
    if missing:
        printed = tender_html(with_printable_changes(replace(tender, note=""))), proof_html(sized)
        missing &= set[str]().union(*printed)
    for part in parts if missing else ():
        if not missing.isdisjoint(part.data):
            for field, value in part.fields().items():
                if found := missing.intersection(to_json(value)):
                    yield Unprintable(found, _place(tree, part, field), part, field)
