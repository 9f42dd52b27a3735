"""A system's description as the bidder reads it.

Items are stored under the numbers of the Swiss guide. A country that does not know that form
prints none, since the items left out would show as gaps.
"""

from app.tender.model import Block, Item
from app.text.words import Words

YES_OR_NO = ("5.02", "5.03", "5.04", "5.05", "5.06", "5.07", "5.08")


def printed_number(number: str | int, t: Words) -> str:
    return str(number) if t.customs.follows_pir_guide else ""


def with_number(number: str | int, text: str, t: Words) -> str:
    return f"{printed_number(number, t)} {text}".lstrip()


def caption(item: Item, t: Words) -> str:
    """Names an item away from its block."""
    block = t(f"spec.block.{item.number.partition('.')[0]}")
    return with_number(item.number, f"{block}, {item.label}", t)


def printed_items(block: Block, t: Words) -> tuple[Item, ...]:
    """Outside the Swiss form, the questions on where the pipes run become one line."""
    asked = [i for i in block.items if i.number in YES_OR_NO or i.label == t("tender.item.buried")]
    if t.customs.follows_pir_guide or not asked:
        return block.items
    places = (i.label + (i.value or "").removeprefix(t("yes")) for i in asked)
    where = "; ".join(place[0].lower() + place[1:] for place in places)
    line = Item(asked[0].number, t("tender.item.location"), where)
    return tuple(line if i is asked[0] else i for i in block.items if i not in asked[1:])
