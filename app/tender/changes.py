"""What differs between two states of a tender, a sentence each."""

from collections.abc import Iterator

from app.tender.revision import IssuedPosition, IssuedSystem, Snapshot
from app.text.words import NO_VALUE, Words

# These items only list the sizes, which the positions report one by one.
_SIZE_LISTS = ("1.04", "1.05", "1.06")
# These are printed, and compared, as clauses.
_CLAUSE_FIELDS = ("contract_basis", "preliminary_remarks")


def changes(old: Snapshot, new: Snapshot, t: Words) -> tuple[str, ...]:
    # In another language or spelling every text differs, and that would bury the real changes.
    same_words = old.words is new.words
    found = [*_facts(old, new, t), *(_clauses(old, new, t) if same_words else [t("change.words")])]
    before, after = ({system.number: system for system in one.systems} for one in (old, new))
    for number in sorted(before | after, key=int):
        was, now = before.get(number), after.get(number)
        if was and now:
            if same_words:
                found += _description(was, now, t)
            elif was.recipes != now.recipes:
                found.append(t("change.system", number=number))
        elif now:
            found.append(
                t(
                    "own.change.general_new" if now.general else "change.system_new",
                    number=number,
                    title=now.title,
                )
            )
        elif was:
            found.append(
                t(
                    "own.change.general_dropped" if was.general else "change.system_dropped",
                    number=number,
                    title=was.title,
                )
            )
        olds, news = ({p.number: p for p in one.positions} if one else {} for one in (was, now))
        for position in sorted(olds | news):
            found += _position(olds.get(position), news.get(position), same_words, t)
    return tuple(found)


def _facts(old: Snapshot, new: Snapshot, t: Words) -> Iterator[str]:
    def facts(one: Snapshot) -> dict[str, object]:
        return {
            "name": one.project_name,
            "number": one.project_number,
            "client": one.client,
            "site": one.site,
            "vat_percent": one.vat_percent,
        } | {name: value for name, value in one.terms if name not in _CLAUSE_FIELDS}

    before = facts(old)
    for name, value in facts(new).items():
        if value != before[name]:
            was, now = (" ".join(t.value(v).split()) or NO_VALUE for v in (before[name], value))
            yield t("change.fact", label=t(f"field.{name}"), old=was, new=now)


def _clauses(old: Snapshot, new: Snapshot, t: Words) -> Iterator[str]:
    before, after = ({text: number for number, text in one.clauses} for one in (old, new))
    for text, number in after.items():
        if text not in before:
            yield t("change.clause_new", number=number, text=text)
    for text, number in before.items():
        if text not in after:
            yield t("change.clause_dropped", number=number, text=text)


def _description(old: IssuedSystem, new: IssuedSystem, t: Words) -> Iterator[str]:
    before, after = (
        {(i.number, i.label): i.value or t("spec.by_bidder") for i in one.items}
        for one in (old, new)
    )
    for item in sorted(before | after):
        was, now = before.get(item, NO_VALUE), after.get(item, NO_VALUE)
        if was != now and item[0] not in _SIZE_LISTS:
            yield t("change.item", number=new.number, item=" ".join(item), old=was, new=now)
    for use in new.uses:
        if use not in old.uses:
            yield t("change.use_new", number=new.number, text=use)
    for use in old.uses:
        if use not in new.uses:
            yield t("change.use_dropped", number=new.number, text=use)


def _position(
    old: IssuedPosition | None, new: IssuedPosition | None, same_words: bool, t: Words
) -> Iterator[str]:
    one = new or old
    assert one is not None
    about = {"number": one.number, "text": one.text, "unit": t(f"tender.unit.{one.unit}")}
    kind = t(f"own.optional.{t.country}")
    if old is None or new is None:
        if one.optional:
            about["text"] = f"{kind}: {one.text}"
        yield t("change.new" if new else "change.dropped", quantity=one.quantity, **about)
        return
    if old.optional != new.optional:
        yield t("own.change.optional" if new.optional else "own.change.firm", kind=kind, **about)
    if old.unit != new.unit:
        was = t(f"tender.unit.{old.unit}")
        yield t("own.change.unit", old=old.quantity, old_unit=was, new=new.quantity, **about)
    elif old.quantity != new.quantity:
        yield t("change.quantity", old=old.quantity, new=new.quantity, **about)
    if same_words and old.detail != new.detail:
        yield t("change.text", number=new.number, text=new.detail)
