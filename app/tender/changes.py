"""What differs between two states of a tender, a sentence each."""

from collections.abc import Iterator

from app.tender.description import lines
from app.tender.first_wording import numbers, with_facts
from app.tender.meaning import Succession, facts_of
from app.tender.model import OWN, Item
from app.tender.printed import caption, printed_number
from app.tender.revision import IssuedPosition, IssuedSystem, Snapshot
from app.text.words import NO_VALUE, Words

# These are printed, and compared, as clauses.
_CLAUSE_FIELDS = ("contract_basis", "preliminary_remarks")
# These items follow from the pipes, and so differ between any two parts of a system.
_OF_THE_PIPES = ("1.04.1", "5.01", "5.07", "5.08")


def changes(old: Snapshot, new: Snapshot, t: Words) -> tuple[str, ...]:
    """For the bidder: the `differences`, and one line if Kaltplan's own wording has changed."""
    return (*differences(old, new, t), *([t("change.wording")] if is_reworded(old, new) else []))


def is_reworded(old: Snapshot, new: Snapshot) -> bool:
    """Whether another release wrote `old`, and the texts differ."""

    def texts(one: Snapshot) -> object:
        return one.clauses, [(s.items, s.uses, [p.text for p in s.positions]) for s in one.systems]

    return old.words is new.words and old.wording != new.wording and texts(old) != texts(new)


def differences(old: Snapshot, new: Snapshot, t: Words) -> tuple[str, ...]:
    """What the project's changes have done to the tender."""
    # In another language or spelling every text differs, and that would bury the real changes.
    same_words, same_release = old.words is new.words, old.wording == new.wording
    old, new = with_facts(old), with_facts(new)
    before, after = ({system.number: system for system in one.systems} for one in (old, new))
    kept = {
        n: Succession(before[n], after[n], same_release, new.words) for n in before if n in after
    }
    found = [*_facts(old, new, t)]
    found += _clauses(old, new, kept, t) if same_words else [t("change.words")]
    systems = before | after
    for number in sorted(systems, key=lambda n: (systems[n].general, int(n))):
        was, now = before.get(number), after.get(number)
        if was and now:
            if same_words:
                found += _description(kept[number], t)
            elif was.recipes != now.recipes:
                found.append(t("change.system", number=number))
        elif now:
            key = "own.change.general_new" if now.general else "change.system_new"
            found.append(t(key, number=number, title=now.title))
            for origin in _origins(now, old) if same_words else ():
                found += _split(Succession(origin, now, same_release, new.words), t)
        elif was:
            key = "own.change.general_dropped" if was.general else "change.system_dropped"
            found.append(t(key, number=number, title=was.title))
        olds, news = ({p.number: p for p in one.positions} if one else {} for one in (was, now))
        for position in sorted(olds | news):
            first, second = olds.get(position), news.get(position)
            worded_alike = same_release or _says_otherwise(first, second, new.words)
            found += _position(first, second, same_words and worded_alike, t)
    return tuple(found)


def _says_otherwise(old: IssuedPosition | None, new: IssuedPosition | None, t: Words) -> bool:
    """A figure has given way to another. Rewording at most adds or drops some."""
    if new and new.kind == OWN:
        return True
    was, now = (numbers(one.detail, t) if one else set() for one in (old, new))
    return bool(was - now and now - was)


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


def _own_clauses(one: Snapshot) -> dict[str, str]:
    """The planner's, with their numbers."""
    own = {line for name in _CLAUSE_FIELDS for line in lines(getattr(one.terms, name))}
    return {text: number for number, text in one.clauses if text in own}


def _clauses(old: Snapshot, new: Snapshot, kept: dict[str, Succession], t: Words) -> Iterator[str]:
    moved = {code for succession in kept.values() for code in succession.moved_clauses()}
    # A system that comes or goes brings or takes the clauses that no other has.
    alone = {
        code
        for one, other in ((old, new), (new, old))
        for system in one.systems
        if system.number not in kept
        for code, holds in facts_of(system).clauses.items()
        if holds and any(code in facts_of(known).clauses for known in other.systems)
    }
    for one, other, key in ((new, old, "change.clause_new"), (old, new, "change.clause_dropped")):
        own, texts = _own_clauses(one), {text for _, text in other.clauses}
        for number, text in one.clauses:
            code = one.clause_codes.get(number)
            if code and code in other.clause_codes.values():
                if code in moved and one is new:
                    yield t("change.clause_scope", number=number, text=text)
            elif text not in texts and (
                text in own or code in moved | alone or old.wording == new.wording
            ):
                yield t(key, number=number, text=text)


def _changed_items(succession: Succession, t: Words) -> Iterator[tuple[Item, dict[str, str]]]:
    """Each with the values of its message."""
    printed = succession.t
    for pair in succession.changed_items():
        item = pair[1] or pair[0]
        assert item is not None
        was, now = ((one.value or t("spec.by_bidder")) if one else NO_VALUE for one in pair)
        number = printed_number(item.number, printed)
        name = f"{number} {item.label}" if number else caption(item, printed)
        yield item, {"number": succession.new.number, "item": name, "old": was, "new": now}


def _origins(system: IssuedSystem, old: Snapshot) -> list[IssuedSystem]:
    """The systems that its sections had before."""
    names = {use["name"] for use in facts_of(system).uses}
    return [one for one in old.systems if any(u["name"] in names for u in facts_of(one).uses)]


def _split(succession: Succession, t: Words) -> Iterator[str]:
    for item, values in _changed_items(succession, t):
        if item.number not in _OF_THE_PIPES:
            yield t("change.split", origin=succession.old.number, **values)


def _description(succession: Succession, t: Words) -> Iterator[str]:
    number = succession.new.number
    for _, values in _changed_items(succession, t):
        yield t("change.item", **values)
    new_uses, dropped_uses = succession.changed_uses()
    for use in new_uses:
        yield t("change.use_new", number=number, text=use)
    for use in dropped_uses:
        yield t("change.use_dropped", number=number, text=use)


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
